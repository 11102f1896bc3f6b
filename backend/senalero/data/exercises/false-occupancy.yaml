title: { es: Ocupación intempestiva, en: A false occupancy }
briefing:
  es: >-
    Lleva Derqui, con el enrutamiento automático apagado. El tren 3001 viene de José C. Paz: recíbalo, con parada en
    andén, y despáchelo a Pilar. Atienda las alarmas y avise de cualquier avería.
  en: >-
    You have Derqui, with automatic routing off. Train 3001 is coming from José C. Paz: bring it into a platform and
    send it on to Pilar. Attend to alarms, and report any failure.
line: san-martin
level: 2
minutes: 18
practice: true

timetable:
  services:
    up:
      train: local
      number: 3001
      calls:
        [{ at: JCP, track: "1", departs: "06:58" }, { at: DER, track: "1", departs: "07:07" },
         { at: PIL, track: "1", arrives: "07:15" }]

start:
  at: "07:00"
  do: { command: AEAI DER }

events:
  - { id: failure, wait: 40, spread: 20, do: { fault: { kind: section-occupied, element: "DER:1" } } }

objectives:
  - id: report
    text:
      es: Avisar a mantenimiento de la ocupación de la vía 1
      en: Report the occupation of track 1 to maintenance
    when: { message: call-maintenance, element: "DER:1" }
    after: failure
    within: 180
    weight: 2
    essential: true
    hints:
      - es: La vía 1 de Derqui figura ocupada y ningún tren lo explica. Reconozca la alarma.
        en: Track 1 at Derqui reads occupied, and no train accounts for it. Acknowledge the alarm.
      - es: Envíe el telefonema de aviso a mantenimiento, para el circuito DER 1.
        en: Send the message that calls maintenance, for section DER 1.
  - id: receive
    text: { es: Recibir el tren 3001 en Derqui, en: Bring train 3001 into Derqui }
    when: { train: 3001, reaches: DER }
    within: 780
    weight: 2
    essential: true
    hints:
      - es: La vía 3 también tiene andén. Si la ruta a la vía 1 ya está hecha, anúlela con DAI DER E1 y DAI DER E'1.
        en: Track 3 has a platform too. If the route to track 1 is set already, cancel it with DAI DER E1 and DAI DER E'1.
      - es: I DER E'1 S1/3 lo lleva a la vía 3. Entrar en la 1 es más lento, pues pide AUT DER E'1 y R DER E1 S1.
        en: I DER E'1 S1/3 takes it to track 3. Track 1 is slower, as it takes AUT DER E'1 and R DER E1 S1.
  - id: dispatch
    text: { es: Despachar el tren 3001 hacia Pilar, en: Send train 3001 on towards Pilar }
    when: { train: 3001, reaches: "DER:CV1/49.18" }
    after: receive
    within: 300
    essential: true
    hints:
      - es: I DER S1/3 PIL1 desde la vía 3, cuando se haya liberado el solape, o I DER S1 PIL1 desde la 1.
        en: I DER S1/3 PIL1 from track 3, once the overlap has released, or I DER S1 PIL1 from track 1.

forbidden:
  - text: { es: Mover agujas en emergencia sin necesidad, en: Moving points by an emergency command with no need }
    when: { command: [MAE DER, ANE DER, AIE DER] }
    penalty: 15

solution:
  - { when: { event: alarm-raised }, do: { acknowledge: all } }
  - { wait: 20, do: { message: { kind: call-maintenance, element: "DER:1" } } }
  - { wait: 15, do: { command: I DER E'1 S1/3 } }
  - { when: { train: 3001, reaches: DER }, wait: 75, do: { command: I DER S1/3 PIL1 } }

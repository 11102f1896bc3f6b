title: Ocupación en Derqui
briefing: {es: 'Se hace cargo del puesto. Mantenga los trenes en marcha, con seguridad.', en: 'You are taking over the desk.
    Keep the trains moving, safely.'}
line: san-martin
minutes: 15
start:
  at: 05:54:01
  seed: 0
  empty: false
  earlier: []
events:
- wait: 29.768
  do:
    fault: {kind: section-occupied, element: DER:3, seconds: 60.0}
objectives:
- id: train-3504
  text: {es: El tren 3504 llega a Sol y Verde, en: Train 3504 gets to Sol y Verde}
  when: {train: '3504', reaches: SYV}
- id: train-3503
  text: {es: El tren 3503 llega a Derqui, en: Train 3503 gets to Derqui}
  when: {train: '3503', reaches: DER}
- id: train-3006
  text: {es: El tren 3006 llega a Villa Astolfi, en: Train 3006 gets to Villa Astolfi}
  when: {train: '3006', reaches: VAS}
- id: train-3005
  text: {es: El tren 3005 llega a Villa Astolfi, en: Train 3005 gets to Villa Astolfi}
  when: {train: '3005', reaches: VAS}
solution:
- wait: 0.0
  do:
    order:
      order: propose-tsr
      terms: {track: '1', pk_start: 45.0, pk_end: 45.8, speed: 30, cause: '=Año: «obras»', responsible: permanent way}
- wait: 0.0
  do:
    order: {order: step-tsr, tsr: '1', step: confirm}
- wait: 49.768
  do: {acknowledge: all}
- wait: 0.0
  do:
    order: {order: step-tsr, tsr: '1', step: remove}
- wait: 0.0
  do:
    order: {order: step-tsr, tsr: '1', step: confirm}
- wait: 0.0
  do:
    order:
      order: propose-tsr
      terms: {track: '1', pk_start: 45.0, pk_end: 45.8, speed: 60, cause: works, responsible: permanent way}
- wait: 0.0
  do:
    order: {order: step-tsr, tsr: '2', step: confirm}
- wait: 0.0
  do:
    order:
      order: propose-tsr
      terms: {track: '2', pk_start: 45.0, pk_end: 45.8, speed: 30, cause: works, responsible: permanent way}
- wait: 0.0
  do: {command: BS DER S2}

import re

import schemathesis
from hypothesis import Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


def test_every_operation_answers_generated_requests_as_the_document_says(own_server):
    server = own_server()
    room = server.new_room()
    schema = schemathesis.openapi.from_dict(server.client().get(f"{server.url}/openapi.json").json())
    operations = [result.ok() for result in schema.get_all_operations()]
    assert len(operations) > 20
    for operation in sorted(operations, key=lambda each: (each.path.endswith("logout"), each.method == "delete")):
        strategy = operation.as_strategy()
        if operation.path != "/api/v1/login" and (operation.method == "post" and operation.body):
            strategy |= operation.as_strategy(generation_mode=schemathesis.GenerationMode.NEGATIVE)

        @settings(max_examples=12, phases=[Phase.generate])
        @given(strategy)
        def ask(case):
            if "room_id" in (case.path_parameters or {}):
                case.path_parameters["room_id"] = room.id
            case.call_and_validate(
                base_url=server.url, headers={"Authorization": f"Bearer {room.token}"}, checks=CHECKS
            )

        ask()
    assert "Traceback" not in server.errors()


def test_the_document_names_its_operations_and_its_examples_work(server, room):
    document = server.client().get(f"{server.url}/openapi.json").json()
    operations = [each for methods in document["paths"].values() for each in methods.values()]
    named = {each["operationId"]: each for each in operations}
    assert len(named) == len(operations)
    assert [name for name in named if "api_v1" in name] == []
    assert named["propose_tsr"]["description"].endswith("Roles: `tsr`, `operator`, `trainee`, `trainer`, `admin`.")
    assert ({} in named["read_state"]["security"], {} in named["give_command"]["security"]) == (True, False)
    schemas = document["components"]["schemas"]
    for path, name in (("/tsrs", "NewTsr"), ("/faults", "NewFault"), ("/calls", "NewCall"), ("/clock", "ClockChange")):
        room.post(path, **schemas[name]["examples"][0])


def test_the_docs_page_needs_nothing_from_outside(server):
    client = server.client()
    sources = re.findall(r'(?:src|href)="([^"]+)"', client.get(f"{server.url}/docs").text)
    assert sources
    assert all(source.startswith("/") and client.get(server.url + source).is_success for source in sources)


def test_health_and_metrics_need_no_sign_in(server):
    client = server.client()
    assert client.get(f"{server.url}/healthz").json()["status"] == "ok"
    assert re.search(r"^senalero_trains [1-9]", client.get(f"{server.url}/metrics").text, re.MULTILINE)

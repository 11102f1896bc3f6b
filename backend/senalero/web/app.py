"""Puts the application together."""

import mimetypes
from typing import Any

from fastapi import FastAPI, Response
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

from senalero import __version__
from senalero.data import carried
from senalero.web import manual, monitoring, openapi, pages
from senalero.web.access import Server
from senalero.web.api import (
    alarms,
    classes,
    desk,
    etcs,
    exercises,
    history,
    radio,
    restriction_lists,
    restrictions,
    results,
    rooms,
    staff,
    stream,
    timetables,
    traffic,
    training,
    users,
    workshop,
)
from senalero.web.forwarding import Forwarding
from senalero.web.guards import Guards
from senalero.web.problems import answer_errors_as_problems
from senalero.web.shapes import ProblemDocument


class _CheckedEachTime(StaticFiles):
    """So that a browser never mixes the modules of two versions."""

    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        response.headers["Cache-Control"] = "no-cache"
        return response


def create_app(server: Server) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="Señalero",
        version=__version__,
        description=openapi.DESCRIPTION,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.server = server
    app.add_middleware(Guards, forwarding=Forwarding(server.node, app) if server.node else None)
    answer_errors_as_problems(app)
    working = desk, history, traffic, timetables, restrictions, restriction_lists, alarms
    teaching = training, exercises, classes, results, workshop
    routers = [module.router for module in (users, rooms, *working, staff, *teaching, etcs, radio, stream)]
    for router in routers:
        app.include_router(router, prefix="/api/v1", responses={"4XX": {"model": ProblemDocument}})
    openapi.describe(app, routers)
    app.include_router(manual.router)
    app.include_router(pages.router)
    app.include_router(monitoring.router)
    # Some Windows registries call .js plain text, and browsers refuse such modules.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/static", _CheckedEachTime(directory=carried("frontend") / "static"))
    return app

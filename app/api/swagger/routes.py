"""The page of Swagger UI, the way to it from the root, and the serving of its OpenAPI document."""

from importlib.resources import files

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.routing import Route

_FOLDER = files("app.api.swagger")
# Not guessed from the suffix, since Windows may call a script text/plain, which a browser refuses as a module.
_PARTS = {"page.css": "text/css"} | dict.fromkeys(("page.js", "forms.js", "replies.js", "search.js"), "text/javascript")
router = APIRouter(include_in_schema=False)


@router.api_route("/docs", methods=["GET", "HEAD"])
async def page() -> Response:
    return HTMLResponse(_FOLDER.joinpath("page.html").read_bytes())


@router.api_route("/docs/{name}", methods=["GET", "HEAD"])
async def part(name: str) -> Response:
    if name not in _PARTS:
        raise HTTPException(404)
    return Response(_FOLDER.joinpath(name).read_bytes(), media_type=_PARTS[name])


@router.api_route("/", methods=["GET", "HEAD"])
async def home() -> Response:
    return RedirectResponse("docs")


def generate_document_in_a_thread(service: FastAPI) -> None:
    """FastAPI would generate it in the event loop, and so hold up every other request for a second or two."""
    (route,) = (one for one in service.routes if isinstance(one, Route) and one.path == service.openapi_url)
    one_at_a_time = CapacityLimiter(1)

    async def document(request: Request) -> Response:
        await to_thread.run_sync(service.openapi, limiter=one_at_a_time)
        response: Response = await route.endpoint(request)  # It finds the document in the cache.
        return response

    service.router.routes.remove(route)
    service.add_route(route.path, document, include_in_schema=False)

"""The ASGI application: `uvicorn app.main:app`."""

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api.errors import install_error_handlers
from app.api.openapi import openapi_document
from app.api.routes import install_routes

SWAGGER_UI = {"tryItOutEnabled": True, "defaultModelsExpandDepth": -1, "filter": True, "validatorUrl": None}


def create_app(embedded: bool = False) -> FastAPI:
    """The service, with Swagger UI served from local assets."""
    service = FastAPIOffline(title="radiorel", redoc_url=None, swagger_ui_parameters=SWAGGER_UI)
    service.openapi = openapi_document  # type: ignore[method-assign]
    install_routes(service)
    install_error_handlers(service)
    return service


app = create_app()

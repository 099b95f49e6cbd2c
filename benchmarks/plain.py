"""The peer of the load benchmark: plain FastAPI routes that do the same work, with nothing around them."""

from fastapi import FastAPI

from app.calculations.hf.circuit.reply import CircuitReply
from app.calculations.hf.circuit.request import CircuitRequest
from app.calculations.hf.circuit.run import circuit
from app.calculations.reliability.basic_circuit import BasicCircuitReply, BasicCircuitRequest, basic_circuit

app = FastAPI()


@app.post("/v1/hf/circuit")
def predicted(request: CircuitRequest) -> CircuitReply:
    """In a thread, as FastAPI runs any plain function."""
    return circuit(request)


@app.post("/v1/reliability/basic-circuit")
def from_levels(request: BasicCircuitRequest) -> BasicCircuitReply:
    """Likewise."""
    return basic_circuit(request)


@app.post("/in-loop/v1/reliability/basic-circuit")
async def from_levels_in_loop(request: BasicCircuitRequest) -> BasicCircuitReply:
    """The fastest that FastAPI can do it."""
    return basic_circuit(request)


@app.get("/readyz")
async def ready() -> None:
    """For the harness."""

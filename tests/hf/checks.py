"""A plan with a single check."""


def status_of(client, name, request, require=None):
    check = {"id": "a", "calculation": name, "input": request} | ({"require": require} if require else {})
    return client.post("/v1/plans/check", json={"version": 1, "checks": [check]}).json()["checks"][0]["status"]

// The filter box. Swagger UI's own searches only the tags.

const RECOMMENDATION = /\b[A-Z]{1,2}\.\d{3,4}\b/g;

// "ITU-R P.533-14", "P 533" and "p533" are one word.
function plain(text) {
  return text.toLowerCase().replaceAll("itu-r", "").replace(/\b(p|f|m|s|bs|sm|sf)[. ]?(\d{3,4})(-\d+)?\b/g, "$1$2");
}

// A part of the document and all that lies within it, through its references.
function within(part, schemas, found = new Set()) {
  if (part && typeof part === "object" && !found.has(part)) {
    found.add(part);
    const referred = typeof part.$ref === "string" ? schemas[part.$ref.split("/").pop()] : null;
    [referred, ...Object.values(part)].forEach((inner) => within(inner, schemas, found));
  }
  return found;
}

// What a route says of itself; and that with its fields, their choices, and the Recommendations that they cite.
function textsOf(path, route, schemas) {
  const body = route.requestBody?.content?.["application/json"];
  const title = [path, route.summary, route.description, ...Object.keys(body?.examples ?? {})].join(" ");
  const request = [...within(body?.schema, schemas)];
  const names = request.flatMap((one) => [...Object.keys(one.properties ?? {}), one.enum, one.const]);
  const reply = [...within(route.responses?.["200"], schemas)];
  // Every reply has a citation, whose fields name a Recommendation only as an example.
  const citation = Object.values(reply.find((one) => one.properties?.recommendation)?.properties ?? {});
  const described = [...request, ...reply].filter((one) => !citation.includes(one)).map((one) => one.description);
  const cited = described.filter((text) => typeof text === "string").join(" ").match(RECOMMENDATION);
  return { title: plain(title), all: plain([title, names, cited].join(" ")) };
}

export function search(system) {
  const texts = new Map();
  let schemas;

  function textsFor(route) {
    const key = route.get("id");
    if (!texts.has(key)) {
      schemas ??= system.getSystem().specSelectors.specJson().getIn(["components", "schemas"]).toJS();
      texts.set(key, textsOf(route.get("path"), route.get("operation").toJS(), schemas));
    }
    return texts.get(key);
  }

  // The routes that have every word. Those that have them in their own text come first.
  function opsFilter(topics, phrase) {
    const words = plain(phrase).split(/\s+/);
    const has = (route, part) => words.every((word) => textsFor(route)[part].includes(word));
    const rank = (route) => (has(route, "title") ? 0 : 1);
    return topics
      .map((topic) => topic.update("operations", (routes) => routes.filter((one) => has(one, "all")).sortBy(rank)))
      .filter((topic) => topic.get("operations").size > 0)
      .sortBy((topic) => rank(topic.get("operations").first()));
  }

  return { fn: { opsFilter } };
}

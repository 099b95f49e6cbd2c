import { forms } from "./forms.js";
import { replies } from "./replies.js";
import { search } from "./search.js";

const START = "Start here";
const MOST_COLOURED_CHARACTERS = 20000;

// The OpenAPI document, arranged for a person. Generated clients take their classes from its tags, so it stays as it is.
function forPeople(api) {
  const questions = api["x-questions"];
  const paths = {};
  for (const path of [...Object.keys(questions), ...Object.keys(api.paths)]) {
    // The /upload routes are for generated clients. Here the main route offers the upload, if it can.
    const main = path.endsWith("/upload") ? api.paths[path.replace(/\/upload$/, "")] : null;
    if (!main?.post.requestBody.content["multipart/form-data"]) {
      paths[path] = api.paths[path];
    }
  }
  for (const [path, question] of Object.entries(questions)) {
    paths[path].post.tags = [START];
    paths[path].post.summary = question;
  }
  const start = { name: START, description: "The most common questions. The other routes follow by topic" };
  return { ...api, paths, tags: [start, ...api.tags], components: withReferencesAlone(api.components) };
}

// Swagger UI's resolver for OpenAPI 3.1 converts the whole document each time that a route is opened, which takes seconds.
// All our references point into `components`, and its resolver for 3.0 follows those at once.
function withPlainReferences(resolve) {
  return (api, ...rest) => resolve({ ...api, openapi: "3.0.3" }, ...rest);
}

// That resolver drops whatever stands beside a `$ref`, such as a field's description, but keeps it beside an `allOf`.
function withReferencesAlone(components) {
  return JSON.parse(JSON.stringify(components), (_, value) => {
    if (!value?.$ref || !value.description) {
      return value;
    }
    const { $ref, ...beside } = value;
    return { ...beside, allOf: [{ $ref }] };
  });
}

// Colouring makes an element of each number, so a long reply would hold the page up for seconds.
function plainIfLong(Coloured, { React }) {
  return (props) => {
    if (props.children.length < MOST_COLOURED_CHARACTERS) {
      return React.createElement(Coloured, props);
    }
    return React.createElement("pre", { className: props.className }, props.children);
  };
}

const radiorel = (system) => ({
  fn: { resolveSubtree: withPlainReferences(system.fn.resolveSubtree) },
  wrapComponents: { SyntaxHighlighter: plainIfLong },
  statePlugins: { spec: { wrapActions: { updateJsonSpec: (update) => (api) => update(forPeople(api)) } } },
});

SwaggerUIBundle({
  url: new URL("openapi.json", location.href).pathname,
  dom_id: "#swagger-ui",
  presets: [SwaggerUIBundle.presets.apis],
  plugins: [radiorel, forms, replies, search],
  deepLinking: true,
  tryItOutEnabled: true,
  defaultModelsExpandDepth: -1,
  filter: true,
  showCommonExtensions: true,
  validatorUrl: null,
  onComplete: () => document.querySelector(".operation-filter-input")?.setAttribute("placeholder", "Search the routes"),
});

// The upload forms. What is sent is what the form shows, and it shows only what the user has entered.

const isFile = (schema) => schema?.get("format") === "binary";

// In place of Swagger UI's own boxes, which forget their files but go on sending them.
function fileBox({ React, Im }) {
  const h = React.createElement;
  return function FileBox({ value, errors, onChange, multiple }) {
    const input = React.useRef();
    const files = (Im.List.isList(value) ? value.toArray() : [value]).filter((one) => one instanceof File);
    const keep = (kept) => onChange(multiple ? Im.List(kept) : (kept[0] ?? ""));
    const isMissing = errors?.size > 0 && files.length === 0 && !multiple;

    // Attachments add up, since they may lie in several folders.
    function choose() {
      const chosen = [...input.current.files];
      const others = files.filter((old) => multiple && !chosen.some((one) => one.name === old.name));
      keep([...others, ...chosen]);
    }

    // A route that is opened again starts without files.
    React.useEffect(() => void keep([]), []);
    React.useEffect(() => {
      const shown = new DataTransfer();
      files.forEach((file) => shown.items.add(file));
      input.current.files = shown.files;
      // A file that is chosen again, once corrected, makes a browser fire `cancel` in place of `change`.
      input.current.oncancel = choose;
    }, [value]);
    React.useEffect(() => {
      if (isMissing) {
        input.current.scrollIntoView({ block: "center" });
      }
    }, [errors]);

    const row = (file) => {
      const remove = { className: "btn", onClick: () => keep(files.filter((one) => one !== file)) };
      return h("p", { key: file.name }, h("button", remove, "Remove"), " ", file.name);
    };
    return h(
      "div",
      null,
      h("input", { ref: input, type: "file", multiple, onChange: choose, className: isMissing ? "invalid" : "" }),
      isMissing && h("p", { className: "missing-file", role: "alert" }, "Choose a file, then press Execute."),
      multiple && files.map(row),
    );
  };
}

function requestBox({ React }) {
  const h = React.createElement;
  return function RequestBox({ value, schema, onChange }) {
    // Swagger UI's state follows a moment later, which would move the cursor to the end.
    const [text, setText] = React.useState(value);
    React.useEffect(() => setText(value), [value]);
    const edit = ({ target }) => {
      setText(target.value);
      onChange(target.value);
    };
    const sample = schema.get("x-sample");
    return h(
      "div",
      { className: "request-box" },
      h("textarea", { value: text, onChange: edit, spellCheck: false, placeholder: "Your own values, as YAML or JSON" }),
      sample && h("p", null, "An example, which is not sent:"),
      sample && h("pre", null, sample),
    );
  };
}

function withOurBoxes(Field, system) {
  const [FileBox, RequestBox] = [fileBox(system), requestBox(system)];
  return (props) => {
    const multiple = isFile(props.schema?.get("items"));
    if (multiple || isFile(props.schema)) {
      return system.React.createElement(FileBox, { ...props, multiple });
    }
    // A part's name comes as its `description`.
    return system.React.createElement(props.description === "request" ? RequestBox : Field, props);
  };
}

// The list of content types chooses its first whenever it appears. A route that is opened again keeps its form instead.
function keepingItsChoice(ContentType, { React }) {
  return (props) => {
    const isShown = React.useRef(false);
    React.useEffect(() => void (isShown.current = true), []);
    const onChange = (type) => (isShown.current || !props.value) && props.onChange(type);
    return React.createElement(ContentType, { ...props, onChange });
  };
}

// Otherwise the state of the form would appear as the JSON body.
function startingAfresh(setType, system) {
  return ({ value, pathMethod }) => {
    const before = system.oas3Selectors.requestContentType(...pathMethod);
    if (before && before !== value) {
      system.oas3Actions.setRequestBodyValue({ value: undefined, pathMethod });
    }
    return setType({ value, pathMethod });
  };
}

// A browser will not read a file that has changed since it was chosen, and Swagger UI would blame the network.
function namingChangedFiles(execute) {
  return (request) =>
    execute(request).catch(async (error) => {
      const parts = error.response || typeof request.requestBody !== "object" ? [] : Object.values(request.requestBody);
      for (const file of parts.flat().filter((part) => part instanceof File)) {
        await file.arrayBuffer().catch(() => {
          const message = `\`${file.name}\` has changed since you chose it. Choose it again, then press Execute.`;
          throw Object.assign(new Error(message), { name: "" });
        });
      }
      throw error;
    });
}

export const forms = (system) => ({
  fn: { execute: namingChangedFiles(system.fn.execute) },
  components: { ParameterIncludeEmpty: () => null }, // To the service, an empty part is one that was left out.
  wrapComponents: { JsonSchemaForm: withOurBoxes, contentType: keepingItsChoice },
  statePlugins: { oas3: { wrapActions: { setRequestContentType: startingAfresh } } },
});

// Shows a reply in its format, and saves it as it came. Swagger UI's own button saves the text that it displays.

const EXTENSIONS = {
  "application/geo+json": "geojson",
  "application/problem+json": "json",
  "application/vnd.google-earth.kmz": "kmz",
  "application/x-ndjson": "ndjson",
  "image/svg+xml": "svg",
  "image/tiff": "tif",
  "text/markdown": "md",
  "text/plain": "txt",
};

function fileOf(content, type, url) {
  const route = new URL(url, location.href).pathname.split("/v1/").pop().split("/").filter(Boolean).join("-");
  // The browser has dropped the byte order mark, without which Excel misreads all but ASCII.
  const mark = type === "text/csv" && /[^\0-\x7f]/.test(content) ? "\ufeff" : "";
  return new File([mark, content], `${route}.${EXTENSIONS[type] ?? type.split("/")[1]}`, { type });
}

function withDownload(Body, { React }) {
  const h = React.createElement;
  return (props) => {
    const { content, contentType, url } = props;
    const type = (contentType ?? "text/plain").split(";")[0];
    const file = React.useMemo(() => fileOf(content, type, url), [content, type, url]);
    const address = React.useMemo(() => URL.createObjectURL(file), [file]);
    React.useEffect(() => () => URL.revokeObjectURL(address), [address]);
    const save = () => Object.assign(document.createElement("a"), { href: address, download: file.name }).click();

    let view;
    if (type === "image/png" || type === "image/svg+xml") {
      view = h("img", { src: address, alt: "The reply's plot" });
    } else if (type === "text/html") {
      // Without that base, the page's links to its own parts would lead to Swagger UI.
      view = h("iframe", { srcDoc: `${content}<base href="about:srcdoc">`, sandbox: "allow-scripts", title: "The reply's page" });
    } else if (typeof content === "string") {
      view = h(Body, { ...props, headers: {}, contentType: /[/+]json$/.test(type) ? type : "text/plain" });
    } else {
      view = h("p", null, `${file.name}, ${file.size.toLocaleString("en")} bytes`);
    }
    return h("div", { className: "reply" }, view, h("button", { className: "download-contents", onClick: save }, "Download"));
  };
}

function withoutDownload(Code, { React }) {
  return (props) => React.createElement(Code, { ...props, downloadable: false });
}

export const replies = () => ({ wrapComponents: { responseBody: withDownload, HighlightCode: withoutDownload } });

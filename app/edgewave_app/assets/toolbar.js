// A row of controls. Each is kept between updates, so that an open list or the keyboard's focus
// survives them.

import { element, keepChildren } from "./dom.js"

function build({ kind, label }, send) {
  if (kind === "gap") return element("span", { class: "gap" })
  if (kind === "list") {
    const list = element("select", { "aria-label": label })
    list.addEventListener("change", () => send(list.value))
    return list
  }
  const isGroup = kind === "choice" || kind === "tabs"
  const made = isGroup
    ? element("span", { class: kind, role: "group", "aria-label": label })
    : element("button", { type: "button", "aria-label": label }, label)
  made.addEventListener("click", ({ target }) => send(target.textContent))
  return made
}

function refresh(control, { kind, value, options, help, enabled }) {
  control.title = help
  control.disabled = !enabled
  if (kind === "toggle") control.setAttribute("aria-pressed", value)
  if (options.length === 0) return
  keepChildren(control, options, (option) =>
    kind === "list" ? element("option", { value: option }, option) : element("button", { type: "button" }, option),
  )
  if (kind === "list") control.value = value
  else for (const button of control.children) button.setAttribute("aria-pressed", button.key === value)
}

export function render({ model, el }) {
  function show() {
    const items = JSON.parse(model.items)
    const send = (label) => (option) => model.send_msg({ label, option })
    const labels = items.map(({ label }) => label)
    keepChildren(el, labels, (label, i) => build(items[i], send(label)))
    items.forEach((item, i) => refresh(el.children[i], item))
  }

  model.on("items", show)
  show()
}

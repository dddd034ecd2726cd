// A legend whose entries are tick boxes. Rows are kept between updates, so that a click or the
// keyboard's focus survives a repaint.

import { keepChildren } from "./dom.js"

function newRow(key, model) {
  const row = document.createElement("label")
  row.innerHTML = `<input type="checkbox"><svg width="30" height="10" aria-hidden="true">
    <path fill="none"/></svg><span class="name"></span><span class="status" aria-hidden="true"></span>`
  row.firstChild.addEventListener("change", ({ target }) => {
    model.send_msg({ key, ticked: target.checked })
  })
  return row
}

const RINGS = "M5 5a3 3 0 1 0 6 0a3 3 0 1 0 -6 0M19 5a3 3 0 1 0 6 0a3 3 0 1 0 -6 0"

export function render({ model, el }) {
  function show() {
    const entries = JSON.parse(model.entries)
    keepChildren(el, entries.map(({ key }) => key), (key) => newRow(key, model))
    for (const [i, entry] of entries.entries()) {
      const row = el.children[i]
      const [box, picture, name, status] = row.children
      const path = picture.firstElementChild
      if (row.ticked !== entry.ticked) box.checked = row.ticked = entry.ticked
      path.setAttribute("d", entry.markers ? RINGS : "M0 5H30")
      path.setAttribute("stroke", entry.colour)
      path.setAttribute("stroke-width", entry.markers ? 1.5 : 2.5)
      path.setAttribute("stroke-dasharray", entry.dash.join(" "))
      name.textContent = entry.label
      status.textContent = entry.status
      row.title = entry.help
    }
  }

  model.on("entries", show)
  show()
}

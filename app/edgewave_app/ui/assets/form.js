// Draws a form from a list of rows. Elements are kept between updates, so that the focus and
// half-typed text survive; and whatever the server says is set as text, never as markup.

import { keepChildren, make } from "./dom.js"
import { base64Of, plainButton, save, showText } from "./files.js"
import { numberInput } from "./number_input.js"

const RINGS = "M5 5a3 3 0 1 0 6 0a3 3 0 1 0 -6 0M19 5a3 3 0 1 0 6 0a3 3 0 1 0 -6 0"
// How long after the server's answer its new rows may still be on their way.
const LATE_ROWS_MS = 300

/** A box of text that keeps what is being typed, until Ctrl+Z drops that. */
function typedBox(tag, properties, redraw) {
  const box = make(tag, properties)
  box.addEventListener("input", () => (box.edited = true))
  box.dropTyping = () => {
    const wasEdited = box.edited
    box.edited = false
    redraw()
    return wasEdited
  }
  box.showValue = (value) => {
    if (!box.edited && box.value !== value) box.value = value
  }
  return box
}

/** One box of a list, with a sample of its curve if it stands for one. */
function tickEntry(onTick) {
  const entry = make("label", { className: "tick" })
  entry.innerHTML = `<input type="checkbox"><svg width="30" height="10" aria-hidden="true">
    <path fill="none"/></svg><span class="name"></span><span class="status" aria-hidden="true"></span>`
  const [box, picture, text, note] = entry.children, path = picture.firstElementChild
  box.onchange = () => onTick([entry.value, box.checked])
  entry.show = ({ value, label, name, ticked, status, style }) => {
    // Only news from the server moves the tick, since its rows may be older than the last click.
    if (entry.ticked !== ticked) box.checked = ticked
    Object.assign(entry, { value, ticked, title: style?.help ?? "" })
    box.ariaLabel = name || label
    text.textContent = label
    note.textContent = status
    picture.style.display = style ? "" : "none"
    if (!style) return
    path.setAttribute("d", style.markers ? RINGS : "M0 5H30")
    path.setAttribute("stroke", style.colour)
    path.setAttribute("stroke-width", style.markers ? 1.5 : 2.5)
    path.setAttribute("stroke-dasharray", style.dash.join(" "))
  }
  return entry
}

export function render({ model, el }) {
  const waiting = new Map()
  const send = (key, message) =>
    new Promise((resolve) => {
      waiting.set(key, [...(waiting.get(key) ?? []), resolve])
      model.send_msg({ key, ...message })
    })

  async function upload(row, files, button) {
    const whole = new Blob(files)
    const what = files.length === 1 ? `'${files[0].name}' is` : `these ${files.length} files are`
    if (whole.size > row.most_bytes || files.length > row.most_files) {
      const limit = whole.size > row.most_bytes ? `${row.most_bytes / 1e6} MB` : `${row.most_files} files`
      return model.send_msg({ refusal: `${what} larger than the page's limit of ${limit}` })
    }
    button.disabled = true
    try {
      for (let start = 0, last = false; !last; start += model.piece_bytes) {
        last = start + model.piece_bytes >= whole.size
        if (start) button.textContent = `${Math.round((100 * start) / whole.size)} %`
        const piece = await base64Of(whole.slice(start, start + model.piece_bytes))
        const names = last ? files.map(({ name, size }) => [name, size]) : []
        await send(row.key, { piece, first: start === 0, files: names })
      }
    } catch {
      model.send_msg({ refusal: `the browser cannot read '${files[0].name}'; choose it again` })
    }
    button.disabled = false
    button.textContent = row.label
  }

  // Each makes an element, and gives it `show` to bring it up to date with its row.
  const kinds = {
    words({ look }) {
      const element = make(look === "heading" ? "h2" : "p", { className: look })
      element.show = ({ text }) => (element.textContent = text)
      return element
    },
    meter() {
      const name = make("span"), bar = make("progress"), element = make("label", { className: "meter" }, name, bar)
      element.show = ({ text, fraction }) => {
        name.textContent = text
        if (fraction === null) bar.removeAttribute("value")
        else bar.value = fraction
      }
      return element
    },
    audio() {
      const name = make("span"), player = make("audio", { controls: true })
      const element = make("div", { className: "player" }, name, player)
      // One at a time, so that two sounds can be compared by turns.
      player.onplay = () => el.querySelectorAll("audio").forEach((other) => other === player || other.pause())
      element.show = ({ text, wav }) => {
        name.textContent = player.ariaLabel = text
        if (element.wav !== wav) player.src = `data:audio/wav;base64,${(element.wav = wav)}`
      }
      return element
    },
    table({ look }) {
      const element = make("div", { className: `table ${look}` })
      const cell = (textContent, i) => make(i ? "td" : "th", { textContent, title: textContent })
      const line = (row, i) => make("tr", {}, ...row.map((text) => cell(text, i)))
      element.show = ({ rows }) => element.replaceChildren(make("table", {}, ...rows.map(line)))
      return element
    },
    group({ look, label }) {
      const inner = make("div", { className: look })
      let element = inner
      if (look === "more") element = make("details", {}, make("summary", { textContent: label }), inner)
      if (look === "menu") {
        const opener = plainButton(label)
        opener.classList.add("opener")
        inner.popover = "auto"
        opener.popoverTargetElement = inner
        opener.onclick = () => {
          const { bottom, right } = opener.getBoundingClientRect()
          inner.style.inset = `${bottom + 4}px ${Math.max(innerWidth - right, 4)}px auto auto`
        }
        inner.onclick = () => inner.hidePopover()
        element = make("div", {}, opener, inner)
      }
      element.show = ({ rows, busy }) => {
        element.ariaBusy = busy
        fill(inner, rows)
      }
      return element
    },
    button({ key, icon }) {
      const element = Object.assign(plainButton(), { isAlwaysShown: true })
      element.classList.toggle("enlarge", Boolean(icon))
      element.onclick = () => send(key, {})
      element.show = ({ label, disabled, chosen, primary }) => {
        if (element.textContent !== label) element.textContent = label
        element.disabled = Boolean(disabled)
        element.ariaPressed = chosen ?? null
        element.classList.toggle("primary", Boolean(primary))
      }
      return element
    },
    choice({ key, look }) {
      const element = make("div", { className: look, isAlwaysShown: true })
      element.show = ({ options, value, disabled }) => {
        keepChildren(element, options, (option) =>
          Object.assign(plainButton(option), { onclick: () => send(key, { value: option }) }))
        for (const button of element.children) {
          button.disabled = Boolean(disabled)
          button.ariaPressed = look === "items" ? null : button.key === value
        }
        if (look === "steps" && element.picked !== value) el.scrollTop = 0 // each step starts at its top
        element.picked = value
      }
      return element
    },
    upload(row) {
      const button = plainButton(row.label)
      const input = make("input", { type: "file", hidden: true, multiple: row.most_files > 1 })
      button.onclick = () => input.click()
      input.onchange = () => {
        if (input.files.length) upload(row, [...input.files], button)
        input.value = "" // so that the same file can be chosen again after it is edited
      }
      return make("div", { className: "upload", show() {} }, button, input)
    },
    tick({ key, label }) {
      const box = make("input", { type: "checkbox", ariaLabel: label })
      box.onchange = () => send(key, { value: box.checked })
      const element = make("label", { className: "tick" }, box, label)
      element.show = ({ value }) => (box.checked = value)
      return element
    },
    ticks({ key, look }) {
      const element = make("div", { className: look ?? "ticks", isAlwaysShown: true })
      element.show = ({ ticks }) => {
        const keys = ticks.map(({ value, label }) => `${value} ${label}`)
        keepChildren(element, keys, () => tickEntry((value) => send(key, { value })))
        ticks.forEach((tick, i) => element.children[i].show(tick))
      }
      return element
    },
    select({ key, look }) {
      const list = make("select"), name = make("span")
      list.onchange = () => send(key, { value: list.value })
      const element = make("div", { className: `field ${look ?? ""}` }, name, list)
      element.show = ({ label, options, value, disabled }) => {
        name.textContent = list.ariaLabel = label
        list.disabled = Boolean(disabled)
        if (list.listed !== options.join("\n")) {
          list.listed = options.join("\n")
          list.replaceChildren(...options.map((option) => new Option(option, option)))
        }
        list.value = value
      }
      return element
    },
    slider({ key }) {
      const element = make("div", { className: "number-input" })
      const box = typedBox("input", { className: "box", type: "text", autocomplete: "off", spellcheck: false }, show)
      element.show = numberInput(element, box, (value, gesture = null) => send(key, { value, gesture }))
      return element
    },
    entry({ key, lines = 1 }) {
      const box = typedBox("textarea", { rows: lines, spellcheck: false, maxLength: 1_000_000 }, show)
      box.onchange = () => {
        box.edited = false
        send(key, { value: box.value })
      }
      const name = make("span"), element = make("div", { className: "entry" }, name, box)
      element.show = ({ label, value, disabled, refused }) => {
        name.textContent = box.ariaLabel = label
        box.disabled = Boolean(disabled)
        box.ariaInvalid = Boolean(refused)
        if (!refused) box.showValue(value) // a refused entry stays, to be corrected
      }
      return element
    },
    numbers({ key, values, open }) {
      const boxes = values.map(() => typedBox("input", { type: "text" }, show))
      const name = make("span"), unit = make("span", { className: "unit" })
      const element = make("div", { className: "field" }, name, ...boxes, unit)
      element.onchange = () => {
        const texts = boxes.map(({ value }) => value.trim())
        // A range waits for its other end, unless it may stay open.
        if (!open && texts.some(Boolean) && !texts.every(Boolean)) return
        for (const box of boxes) box.edited = false
        send(key, { value: texts })
      }
      element.show = (row) => {
        name.textContent = row.label
        unit.textContent = row.unit ?? ""
        boxes.forEach((box, i) => {
          box.ariaLabel = boxes.length === 1 ? row.label : `${row.label} ${["from", "to"][i]}`
          box.placeholder = row.hints?.[i] ?? ""
          box.showValue(row.values[i])
          box.style.setProperty("--characters", box.value.length)
        })
      }
      return element
    },
  }

  function fill(parent, rows) {
    const counts = {}
    const keys = rows.map(({ key, kind, look }) => {
      const sort = `${kind} ${look} ${key}`
      counts[sort] = (counts[sort] ?? 0) + 1
      return `${sort} ${counts[sort]}`
    })
    keepChildren(parent, keys, (_, i) => kinds[rows[i].kind](rows[i]))
    rows.forEach((row, i) => {
      const element = parent.children[i]
      if (row.key) element.dataset.key = row.key
      if (row.help) element.title = row.help
      // Until the server has answered, what it says of a control is older than what that shows.
      if (element.isAlwaysShown || !waiting.get(row.key)?.length) element.show(row)
    })
  }

  function show() {
    fill(form, JSON.parse(model.rows))
  }

  const form = el.appendChild(make("div", { className: "rows" }))
  let pieces = []
  model.on("rows", show)
  model.on("msg:custom", (message) => {
    if (message.done) {
      waiting.get(message.done)?.shift()?.()
      setTimeout(show, LATE_ROWS_MS)
    } else if (message.show) {
      showText(el, message.show, message.text)
    } else {
      pieces.push(Uint8Array.from(atob(message.piece), (character) => character.charCodeAt(0)))
      if (message.next) return model.send_msg({ pull: message.next })
      save(message.download, pieces)
      pieces = []
    }
  })
  show()
}

// Draws a form from a list of rows. Elements are kept between updates, so that the focus and
// half-typed text survive; and whatever the server says is set as text, never as markup.

import { keepChildren, make } from "./dom.js"
import { numberInput } from "./number_input.js"

const plainButton = (textContent = "") => make("button", { type: "button", className: "bk-btn", textContent })

function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "")
    reader.onerror = reject
    reader.readAsDataURL(blob)
  })
}

function save(name, parts) {
  const href = URL.createObjectURL(new Blob(parts))
  make("a", { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

// A page that is not on localhost or https has no clipboard, so the text is always shown too.
function showText(el, name, text) {
  const area = make("textarea", { value: text, readOnly: true, wrap: "off", ariaLabel: "Script" })
  const status = make("span", { role: "status" })
  const [copy, download, close] = ["Copy", "Download", "Close"].map(plainButton)
  const buttons = make("div", { className: "line" }, status, copy, download, close)
  const dialog = make("dialog", { ariaLabel: "Python script" }, area, buttons)
  const copied = () => (status.textContent = "Copied to the clipboard.")
  copy.onclick = () => {
    area.select()
    if (document.execCommand("copy")) copied()
  }
  download.onclick = () => save(name, [text])
  close.onclick = () => dialog.close()
  dialog.onclose = () => dialog.remove()
  el.append(dialog)
  dialog.showModal()
  area.setSelectionRange(0, 0)
  area.scrollTop = 0
  navigator.clipboard?.writeText(text).then(copied, () => {})
}

export function render({ model, el }) {
  const waiting = new Map()
  const send = (key, message) =>
    new Promise((resolve) => {
      waiting.set(key, [...(waiting.get(key) ?? []), resolve])
      model.send_msg({ key, ...message })
    })

  async function upload(spec, files, button) {
    const whole = new Blob(files)
    const what = files.length === 1 ? `'${files[0].name}' is` : `these ${files.length} files are`
    if (whole.size > spec.most_bytes || files.length > spec.most_files) {
      const limit = whole.size > spec.most_bytes ? `${spec.most_bytes / 1e6} MB` : `${spec.most_files} files`
      return model.send_msg({ refusal: `${what} larger than the page's limit of ${limit}` })
    }
    button.disabled = true
    try {
      for (let start = 0, last = false; !last; start += model.piece_bytes) {
        last = start + model.piece_bytes >= whole.size
        if (start) button.textContent = `${Math.round((100 * start) / whole.size)} %`
        const piece = await base64Of(whole.slice(start, start + model.piece_bytes))
        const names = last ? files.map(({ name, size }) => [name, size]) : []
        await send(spec.key, { piece, first: start === 0, files: names })
      }
    } catch {
      model.send_msg({ refusal: `the browser cannot read '${files[0].name}'; choose it again` })
    }
    button.disabled = false
    button.textContent = spec.label
  }

  // Each makes an element, and gives it `show` to bring it up to date with its row.
  const kinds = {
    words({ look }) {
      const element = make(look === "heading" ? "h2" : "p", { className: look })
      element.show = ({ text }) => (element.textContent = text)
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
    button({ key, label, icon }) {
      const element = Object.assign(plainButton(label), { isAlwaysShown: true })
      element.classList.toggle("enlarge", Boolean(icon))
      element.onclick = () => send(key, {})
      element.show = ({ disabled, chosen, primary }) => {
        element.disabled = Boolean(disabled)
        if (chosen && element.ariaPressed !== "true") el.scrollTop = 0 // each step starts at its top
        element.ariaPressed = chosen ?? null
        element.classList.toggle("primary", Boolean(primary))
      }
      return element
    },
    upload(spec) {
      const button = plainButton(spec.label)
      const input = make("input", { type: "file", hidden: true, multiple: spec.most_files > 1 })
      button.onclick = () => input.click()
      input.onchange = () => {
        if (input.files.length) upload(spec, [...input.files], button)
        input.value = "" // so that the same file can be chosen again after it is edited
      }
      return Object.assign(make("div", { className: "upload" }, button, input), { show() {} })
    },
    tick({ key, label, text }) {
      const box = make("input", { type: "checkbox", ariaLabel: label })
      box.onchange = () => send(key, { value: box.checked })
      const element = make("label", { className: "tick" }, box, text)
      element.show = ({ value }) => (box.checked = value)
      return element
    },
    select({ key, label, wide, look }) {
      const list = make("select", { ariaLabel: label })
      list.onchange = () => send(key, { value: list.value })
      const element = make("div", { className: `field ${wide ? "wide" : (look ?? "")}` }, make("span", {}, label), list)
      element.show = ({ options, value }) => {
        if (list.listed !== (list.listed = options.join("\n"))) {
          list.replaceChildren(...options.map((option) => new Option(option, option)))
        }
        list.value = value
      }
      return element
    },
    slider({ key }) {
      const element = make("div", { className: "number-input" })
      element.show = numberInput(element, (value) => send(key, { value }).then(show))
      return element
    },
    entry({ key, label, lines }) {
      const box = make("textarea", { ariaLabel: label, rows: lines, spellcheck: false, maxLength: 1_000_000 })
      box.oninput = () => (box.edited = true)
      box.dropTyping = () => box.edited && ((box.edited = false), show(), true)
      box.onchange = () => ((box.edited = false), send(key, { value: box.value }))
      const element = make("div", { className: "entry" }, label, box)
      element.show = ({ value, disabled }) => {
        box.disabled = Boolean(disabled)
        if (!box.edited && box.value !== value) box.value = value
      }
      return element
    },
    numbers({ key, label, values, open }) {
      const names = values.length === 1 ? [label] : [`${label} from`, `${label} to`]
      const boxes = names.map((ariaLabel) => make("input", { type: "text", ariaLabel }))
      const unit = make("span", { className: "unit" })
      const element = make("div", { className: "field" }, make("span", {}, label), ...boxes, unit)
      for (const box of boxes) box.dropTyping = () => box.edited && ((box.edited = false), show(), true)
      element.oninput = ({ target }) => (target.edited = true)
      element.onchange = () => {
        const texts = boxes.map(({ value }) => value.trim())
        // A range waits for its other end, unless it may stay open.
        if (!open && texts.some(Boolean) && !texts.every(Boolean)) return
        for (const box of boxes) box.edited = false
        send(key, { value: texts })
      }
      element.show = (spec) => {
        unit.textContent = spec.unit ?? ""
        boxes.forEach((box, i) => {
          box.placeholder = spec.hints?.[i] ?? ""
          if (!box.edited && box.value !== spec.values[i]) box.value = spec.values[i]
        })
      }
      return element
    },
  }

  function fill(parent, rows) {
    const counts = {}
    const keyOf = ({ key, kind, look }) => key ?? `${kind} ${look} ${(counts[kind + look] = (counts[kind + look] ?? 0) + 1)}`
    const keys = rows.map(keyOf)
    keepChildren(parent, keys, (_, i) => kinds[rows[i].kind](rows[i]))
    rows.forEach((row, i) => {
      if (row.help) parent.children[i].title = row.help
      // Until the server has answered, what it says of a control is older than what that shows.
      if (parent.children[i].isAlwaysShown || !waiting.get(keys[i])?.length) parent.children[i].show(row)
    })
  }

  const form = el.appendChild(make("div", { className: "rows" }))
  const show = () => fill(form, JSON.parse(model.rows))
  let pieces = []
  model.on("rows", show)
  model.on("msg:custom", (message) => {
    if (message.done) {
      waiting.get(message.done)?.shift()?.()
      // A moment later, as the new rows may still be on their way.
      setTimeout(show, 300)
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

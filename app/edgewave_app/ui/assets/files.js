// Files on their way into the page and out of it.

import { make } from "./dom.js"

export const plainButton = (textContent = "") => make("button", { type: "button", className: "bk-btn", textContent })

/** @param {Blob} blob */
export function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(`${reader.result}`.split("base64,")[1] ?? "")
    reader.onerror = reject
    reader.readAsDataURL(blob)
  })
}

/** @param {string} name @param {BlobPart[]} parts */
export function save(name, parts) {
  const href = URL.createObjectURL(new Blob(parts))
  make("a", { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

/** A page that is not on localhost or https has no clipboard, so the text is always shown too. */
export function showText(el, name, text) {
  const area = make("textarea", { value: text, readOnly: true, wrap: "off", ariaLabel: "Script" })
  const status = make("span", { role: "status" })
  const [copy, download, close] = ["Copy", "Download", "Close"].map((label) => plainButton(label))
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

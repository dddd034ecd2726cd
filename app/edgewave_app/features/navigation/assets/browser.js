// Keeps the address bar and the server in step, and passes on what the page's frame hears.

import { throttled } from "../../../ui/assets/dom.js"

// Browsers refuse an address that changes more often.
const ADDRESS_EVERY_MS = 350

// Each tab keeps the token of its last page, and hands it in when that page is loaded again.
function resume(model) {
  try {
    const last = sessionStorage.getItem("edgewave-token")
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"))
    const isAgain = arrival.type !== "navigate"
    if (last && isAgain) model.send_msg({ resume: last })
    sessionStorage.setItem("edgewave-token", model.token)
  } catch {
    // A browser that stores nothing comes back with its link alone.
  }
}

export function render({ model }) {
  const { classList, dataset } = document.documentElement
  let serial = 0

  const writeAddress = throttled(() => {
    if (model.heard === serial) history.replaceState(null, "", model.code ? `#${model.code}` : location.pathname)
  }, ADDRESS_EVERY_MS)

  function follow() {
    if (model.heard !== serial) return
    classList.remove("waiting")
    dataset.link = model.code
    writeAddress()
  }

  function readAddress() {
    if (location.hash.length < 2) return follow()
    classList.add("waiting")
    model.send_msg({ address: location.hash.slice(0, 200_000), serial: ++serial })
  }

  const tellLook = () => model.send_msg({ presenting: classList.contains("presenting") })
  const showLayout = () => (dataset.layout = model.layout)

  // The browser's own undo would reach back into boxes whose values have long been applied.
  addEventListener("beforeinput", (event) => event.inputType.startsWith("history") && event.preventDefault())
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase(), box = /** @type {any} */ (event.composedPath()[0])
    if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return
    event.preventDefault()
    if (key === "y" || event.shiftKey) model.send_msg({ redo: true })
    else if (!box.dropTyping?.()) model.send_msg({ undo: true })
  })
  addEventListener("hashchange", readAddress)
  addEventListener("edgewave-look", tellLook)
  model.on(["code", "heard"], follow)
  model.on("layout", showLayout)
  classList.add("connected")
  showLayout()
  resume(model)
  readAddress()
  if (classList.contains("presenting")) tellLook()
}

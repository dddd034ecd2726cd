// Keeps the address bar and the server in step, and passes on what the page's frame hears.

import { throttled } from "./dom.js"

// Browsers refuse an address that changes more often.
const ADDRESS_EVERY_MS = 350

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

  addEventListener("keydown", (event) => {
    const isTyping = event.composedPath()[0].matches("textarea, input[type=text]")
    if ((event.ctrlKey || event.metaKey) && event.key === "z" && !isTyping) model.send_msg({ undo: true })
  })
  addEventListener("hashchange", readAddress)
  addEventListener("edgewave-look", tellLook)
  model.on(["code", "heard"], follow)
  model.on("layout", showLayout)
  classList.add("connected")
  showLayout()
  readAddress()
  if (classList.contains("presenting")) tellLook()
}

// The page's frame, which needs no server: its look, copying the link, and coming back after a loss.

const RETRY_MS = 1000, PATIENCE_MS = 20_000

const root = document.documentElement
const byId = (id) => document.getElementById(id)

for (const look of ["dark", "presenting"]) {
  const button = byId(look)
  button.setAttribute("aria-pressed", `${root.classList.contains(look)}`)
  button.addEventListener("click", () => {
    const isOn = root.classList.toggle(look)
    button.setAttribute("aria-pressed", `${isOn}`)
    dispatchEvent(new Event("edgewave-look"))
    try {
      localStorage.setItem(`edgewave-${look}`, `${isOn}`)
    } catch {
      // A browser that stores nothing forgets the look at the next visit.
    }
  })
}

async function copy(words) {
  if (navigator.clipboard) return navigator.clipboard.writeText(words).then(() => true, () => false)
  // Over plain HTTP on a local network there is only the old way.
  const box = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: words }))
  box.select()
  const copied = document.execCommand("copy")
  box.remove()
  return copied
}

byId("copy-link").addEventListener("click", async () => {
  const target = byId("copy-link")
  const { link } = root.dataset, address = new URL(`#${link}`, location.href).href
  if (!link) return alert("This case is too large for a link. Save it as a file instead.")
  if (!(await copy(address))) return prompt("Copy this link:", address)
  target.textContent = "Copied"
  target.focus()
  setTimeout(() => (target.textContent = "Copy link"), 1500)
})

// The address holds the case, so a reload brings it back.
async function comeBack() {
  const answer = await fetch("health", { cache: "no-store" }).catch(() => null)
  if (!answer?.ok) return setTimeout(comeBack, RETRY_MS)
  if (root.dataset.link) history.replaceState(null, "", `#${root.dataset.link}`)
  location.reload()
}

addEventListener("edgewave-lost", () => {
  byId("lost").hidden = false
  setTimeout(comeBack, RETRY_MS)
}, { once: true })

async function checkOrigin() {
  const answer = await fetch(`origin?page=${encodeURIComponent(location.origin)}`).catch(() => null)
  if (!answer?.ok || (await answer.json()).allowed) return
  byId("refused").firstElementChild.textContent =
    `The server does not know itself by this name. Start it with --allow-origin ${location.host}, ` +
    `or set EDGEWAVE_ALLOW_ORIGIN=${location.host}; or open it by its IP address.`
  byId("refused").hidden = false
}

checkOrigin()
setTimeout(() => (byId("refused").hidden = false), PATIENCE_MS)

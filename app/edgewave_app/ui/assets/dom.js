// Words always go in as text, never as markup.

/** @param {string} tag @returns {any} an element, on which callers also keep state of their own */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

// Gives the parent one child for each key. Those that it has stay in place, and keep the focus.
export function keepChildren(parent, keys, build) {
  const wanted = new Set(keys)
  for (const child of [...parent.children]) if (!wanted.has(child.key)) child.remove()
  const old = new Map([...parent.children].map((child) => [child.key, child]))
  keys.forEach((key, i) => {
    const child = old.get(key) ?? Object.assign(build(key, i), { key })
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null)
  })
}

// Calls at once, and then at most once in an interval, with the latest arguments.
/** @param {(...values: any[]) => void} call */
export function throttled(call, milliseconds = 45) {
  let timer = null, unsent = null
  function flush() {
    clearTimeout(timer)
    timer = null
    if (unsent === null) return
    const values = unsent
    unsent = null
    timer = setTimeout(flush, milliseconds)
    call(...values)
  }
  function request(...values) {
    unsent = values
    if (timer === null) flush()
  }
  return Object.assign(request, { flush })
}

// Names one drag, whose many messages make a single step of undo.
export const newGesture = () => `${performance.now()}`

/** @param {number} number @param {number} digits */
export const tidy = (number, digits) => Number(number.toPrecision(digits))
/** @param {number} number */
export const written = (number) => `${tidy(number, 10)}`.replace("-", "−")

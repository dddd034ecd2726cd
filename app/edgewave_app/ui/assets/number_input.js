// A slider with a box for typed numbers. What is typed may lie beyond the slider, or be no number
// at all: the server judges it.

import { make, newGesture, throttled, tidy } from "./dom.js"

const STEPS = 400

// How a slider's place and its value go together.
function scaleOf({ span: [low, high], logarithmic, whole }) {
  if (logarithmic && low > 0) {
    return { step: 0.01, place: Math.log10, value: (place) => tidy(10 ** place, 3) }
  }
  if (logarithmic) {
    // Fine near 0, like a logarithm, but it gets there.
    const place = (value) => Math.cbrt(value / high)
    return { step: 0.005, place, value: (root) => tidy(high * root ** 3, 3) }
  }
  const step = whole ? 1 : 10 ** Math.round(Math.log10((high - low) / STEPS))
  return { step, place: (value) => value, value: (place) => tidy(place, 10) }
}

const typed = (value) => `${tidy(value, 6)}`

// Fills an element, and returns the function that brings it up to date.
export function numberInput(el, box, tell) {
  const [label, hint, unit] = ["name", "hint", "unit"].map((className) => make("span", { className }))
  const slider = make("input", { type: "range" })
  el.append(label, hint, box, unit, slider)
  let gesture = null, row = null

  function showValue(value) {
    box.showValue(typed(value))
    el.style.setProperty("--characters", box.value.length)
  }

  function show(latest) {
    row = latest
    label.textContent = box.ariaLabel = row.label
    hint.textContent = row.hint ?? ""
    unit.textContent = row.unit ?? ""
    box.ariaInvalid = Boolean(row.refused)
    slider.ariaLabel = `${row.label} slider`
    slider.hidden = row.span.length === 0
    if (gesture || row.refused) return // a refused entry stays, to be corrected
    showValue(row.value)
    if (slider.hidden) return
    const { step, place } = scaleOf(row)
    const [low, high] = row.span.map((end) => place(end))
    slider.step = step
    slider.min = tidy(Math.ceil(low / step - 1e-6) * step, 10)
    slider.max = tidy(Math.floor(high / step + 1e-6) * step, 10)
    if (Number.isFinite(place(row.value))) slider.value = place(row.value)
    slider.ariaValueText = `${typed(row.value)} ${row.unit ?? ""}`
  }

  const send = throttled(tell)

  slider.addEventListener("input", () => {
    gesture ??= newGesture()
    const value = scaleOf(row).value(slider.valueAsNumber)
    showValue(value)
    send(value, gesture)
  })
  for (const event of ["change", "pointerup", "blur"]) {
    slider.addEventListener(event, () => {
      send.flush()
      gesture = null
    })
  }
  box.addEventListener("focus", () => box.select())
  box.addEventListener("blur", () => (box.edited = false))
  box.addEventListener("change", () => {
    box.edited = false
    tell(box.value)
  })
  return show
}

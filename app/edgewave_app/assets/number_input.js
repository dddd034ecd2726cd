// A slider with a box for typed numbers. What is typed may lie beyond the slider, or be no number
// at all: the server judges it.

import { throttled, tidy } from "./dom.js"

const STEPS = 400

// How a slider's place and its value go together.
function scaleOf({ span: [low, high], logarithmic, whole }) {
  if (logarithmic && low > 0) {
    return { step: 0.01, place: Math.log10, value: (place) => tidy(10 ** place, 3) }
  }
  if (logarithmic) {
    // Fine near 0, like a logarithm, but it gets there.
    const place = (value) => Math.cbrt(value / high)
    return { step: 0.005, place, value: (place) => tidy(high * place ** 3, 3) }
  }
  const step = whole ? 1 : 10 ** Math.round(Math.log10((high - low) / STEPS))
  return { step, place: (value) => value, value: (place) => tidy(place, 10) }
}

// Fills an element, and returns the function that brings it up to date.
export function numberInput(el, tell) {
  el.innerHTML = `
    <span class="name"></span><span class="hint"></span>
    <input class="box" type="text" autocomplete="off" spellcheck="false"><span class="unit"></span>
    <input type="range">`
  const [label, hint, box, unit, slider] = el.children
  let dragging = false, editing = false, model = null

  const typed = (value) => (typeof value === "number" ? `${tidy(value, 6)}` : value)

  function show(latest) {
    model = { description: "", hint: "", refused: false, ...latest }
    label.textContent = box.ariaLabel = model.label
    label.title = model.description
    hint.textContent = model.hint
    unit.textContent = model.unit
    box.setAttribute("aria-invalid", model.refused)
    slider.setAttribute("aria-label", `${model.label} slider`)
    slider.hidden = model.span.length === 0
    if (dragging) return
    if (!editing) box.value = typed(model.value)
    if (slider.hidden) return
    const { step, place } = scaleOf(model)
    const [low, high] = model.span.map((end) => place(end))
    slider.step = step
    slider.min = tidy(Math.ceil(low / step - 1e-6) * step, 10)
    slider.max = tidy(Math.floor(high / step + 1e-6) * step, 10)
    if (Number.isFinite(place(model.value))) slider.value = place(model.value)
    slider.setAttribute("aria-valuetext", `${typed(model.value)} ${model.unit}`)
  }

  const send = throttled(tell)

  slider.addEventListener("input", () => {
    dragging = true
    const value = scaleOf(model).value(slider.valueAsNumber)
    box.value = typed(value)
    send(value)
  })
  for (const event of ["change", "pointerup", "blur"]) {
    slider.addEventListener(event, () => {
      send.flush()
      dragging = false
    })
  }
  box.addEventListener("focus", () => box.select())
  box.addEventListener("input", () => (editing = true))
  box.dropTyping = () => editing && ((editing = false), (box.value = typed(model.value)), true)
  box.addEventListener("blur", () => (editing = false))
  box.addEventListener("change", () => {
    editing = false
    tell(box.value)
  })
  return show
}

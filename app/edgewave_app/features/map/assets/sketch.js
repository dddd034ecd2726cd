// Draws shapes in three dimensions, and turns them under the pointer or the arrow keys. The plate
// lies in z = 0, so what is beyond that plane is simply painted first. Lines are SVG, between the
// two canvases that hold the far and the near half of a pattern.

import { scanPoint } from "./shapes.js"
import { paintCurrent, paintPattern, readDressing } from "./surfaces.js"

const SVG = "http://www.w3.org/2000/svg"
const TURN_PER_PIXEL = 0.01
const KEYS = { ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12] }

function svgElement(name, attributes, words = "") {
  const made = document.createElementNS(SVG, name)
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value)
  made.textContent = words
  return made
}

export function render({ model, el }) {
  el.innerHTML = `
    <div class="title"></div><div class="hint">drag to turn</div>
    <div class="layers">
      <canvas></canvas>
      <svg tabindex="0" role="img" aria-label="The scene in 3-D; the arrow keys turn it"></svg>
      <canvas class="near"></canvas><svg class="over"></svg>
      <div class="scale"><span></span><span></span><i></i><span></span></div>
    </div>`
  const [title, , layers] = el.children
  const [far, svg, near, over, key] = layers.children
  let azimuth = -1, elevation = 0.5, hovered = null, dressing = null

  function dress() {
    dressing = readDressing(model.dressing)
    key.hidden = !dressing
    if (dressing) {
      const [name, low, bar, high] = key.children
      ;[name.textContent, low.textContent, high.textContent] = [dressing.title, ...dressing.ends]
      bar.style.background = `linear-gradient(to right, ${dressing.palette})`
    }
    draw()
  }

  function paint(sketch, project, width, height) {
    const eye = [Math.cos(azimuth) * Math.cos(elevation), Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation) || 1e-9]
    for (const canvas of [far, near]) {
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio })
      const context = canvas.getContext("2d")
      context.scale(devicePixelRatio, devicePixelRatio)
      if (dressing?.isPattern) paintPattern(context, dressing, project, eye, canvas === far)
      else if (dressing && canvas === far) paintCurrent(context, dressing, project, sketch.corner)
    }
  }

  function draw(surfaces = true) {
    const sketch = JSON.parse(model.sketch)
    if (!sketch) return
    title.textContent = sketch.title
    const { width, height } = svg.getBoundingClientRect()
    const points = sketch.shapes.flatMap((shape) => shape.points)
    const reach = Math.max(1.3, ...points.map((point) => 0.95 * Math.hypot(...point)))
    const scale = Math.min(width, height) / 2 / reach
    const [cosA, sinA] = [Math.cos(azimuth), Math.sin(azimuth)]
    const middle = (sketch.shapes.some((shape) => shape.key) ? 0.56 : 0.5) * width
    const project = ([x, y, z]) => [
      middle + scale * (y * cosA - x * sinA),
      height / 2 - scale * (z * Math.cos(elevation) - (x * cosA + y * sinA) * Math.sin(elevation)),
    ]
    const isBeyond = (z) => z * elevation < 0
    const beyond = [], plates = [], before = [], labels = [], written = []
    let keys = 0
    if (surfaces) paint(sketch, project, width, height)
    if (dressing?.cut) labels.push(line(dressing.cut, dressing.cut.points.map(project), () => true))

    for (const shape of sketch.shapes) {
      const flat = shape.points.map(project)
      if (shape.kind === "plate") {
        const opacity = !dressing ? 0.85 : dressing.isPattern ? 0.6 : 0
        plates.push(svgElement("polygon", { points: flat.join(" "), fill: shape.colour, opacity }))
      } else if (shape.kind === "label") {
        const [x, y] = clearOf(written, flat[0], shape.text.length, height / 2)
        labels.push(svgElement("text", { x, y, fill: shape.colour }, shape.text))
      } else if (shape.kind === "dots") {
        flat.forEach(([cx, cy], i) => {
          const dot = svgElement("circle", { cx, cy, r: shape.size, fill: shape.colour })
          ;(isBeyond(shape.points[i][2]) ? beyond : before).push(dot)
        })
      } else {
        for (const side of [true, false]) {
          const layer = side ? beyond : before
          layer.push(line(shape, flat, (i) => isBeyond(shape.points[i - 1][2] + shape.points[i][2]) === side))
        }
        if (shape.key) {
          const y = 14 + 18 * keys++
          labels.push(line(shape, [[10, y], [34, y]], () => true))
          labels.push(svgElement("text", { x: 40, y, fill: shape.colour, class: "key" }, shape.key))
        }
        if (shape.arrow) before.push(arrowhead(shape.colour, ...flat))
      }
    }
    const marked = scanPoint(sketch.scan, hovered)
    if (marked) {
      const [cx, cy] = project(marked)
      labels.push(svgElement("circle", { cx, cy, r: 5, fill: "black", stroke: "white", class: "hovered" }))
    }
    svg.replaceChildren(...beyond, ...plates, ...before)
    over.replaceChildren(...labels)
  }

  function turn([right, down]) {
    azimuth -= right * TURN_PER_PIXEL
    elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation + down * TURN_PER_PIXEL))
    draw()
  }

  let last = null
  svg.addEventListener("pointerdown", (event) => {
    svg.setPointerCapture(event.pointerId)
    last = event
  })
  svg.addEventListener("pointermove", (event) => {
    if (!svg.hasPointerCapture(event.pointerId)) return
    turn([event.clientX - last.clientX, event.clientY - last.clientY])
    last = event
  })
  svg.addEventListener("keydown", (event) => {
    if (!(event.key in KEYS)) return
    event.preventDefault()
    turn(KEYS[event.key])
  })
  addEventListener("edgewave-hover", ({ detail }) => ((hovered = detail), draw(false)))
  new ResizeObserver(() => draw()).observe(svg)
  // A pattern has its own scale, so a slider that moves the scene need not paint it again.
  model.on("sketch", () => draw(!model.stale || !dressing?.isPattern))
  model.on("dressing", dress)
  model.on("stale", () => layers.classList.toggle("stale", model.stale))
  dress()
}

// A label's place, moved away from the middle until it clears those written so far, which it joins.
function clearOf(written, [x, y], letters, middle) {
  const half = 4 * letters + 1
  const collides = (other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 13
  while (written.some(collides)) y += y < middle ? -2 : 2
  written.push({ x, y, half })
  return [x, y]
}

// The steps of a line for which `keeps` holds.
function line({ colour, width, dash, opacity }, flat, keeps) {
  const steps = flat.map((point, i) => `${i && keeps(i) ? "L" : "M"}${point}`)
  const look = { stroke: colour, "stroke-width": width, "stroke-dasharray": dash.join(" "), opacity }
  return svgElement("path", { d: steps.join(""), fill: "none", "stroke-linejoin": "round", ...look })
}

function arrowhead(fill, [tailX, tailY], [x, y]) {
  const degrees = (Math.atan2(y - tailY, x - tailX) * 180) / Math.PI
  const transform = `translate(${x} ${y}) rotate(${degrees})`
  return svgElement("polygon", { points: "4,0 -9,6 -9,-6", fill, transform })
}

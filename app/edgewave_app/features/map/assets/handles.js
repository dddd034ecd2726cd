// The things that can be dragged. Each is a button, so that the keyboard reaches it too.

import { keepChildren, make } from "../../../ui/assets/dom.js"

const SOURCE = "#b85f00"
const ARROW = 40, RIM = 13, SHORTEST_SIDE = 44
// Pixels from their places, so that these keep clear of a body's vertices and sides.
const STAND_OFF = { size: [14, -14], turn: [0, -26], sheet: [0, 22] }

const NAMES = {
  source: () => ["Line source", "Drag it, or use the arrow keys"],
  incidence: () => ["Direction of incidence", "Drag it, or use the arrow keys"],
  probe: () => ["Probe point", "Drag it, or use the arrow keys"],
  vertex: (number) => [`Vertex ${number}`, "Drag it. Double-click or Delete removes it"],
  body: (number) => [`Body ${number}`, "Drag it, or use the arrow keys. Delete removes it"],
  size: () => ["Size of the body", "Drag to resize"],
  turn: () => ["Turn of the body", "Drag to turn"],
  side: (number) => [`Add a vertex on side ${number}`, "Add a vertex"],
}

export const keyOf = ({ kind, index }) => `${kind} ${index ?? ""}`

// A plane wave's arrow points at the origin, or if that is out of sight at the middle of the view.
export function pivot(camera) {
  const origin = camera.pixel([0, 0])
  return camera.sees(origin, RIM) ? origin : [camera.width / 2, camera.height / 2]
}

// A unit step in pixels towards an angle of the scene.
function way(angle, camera) {
  const [right, up] = camera.onScreen([Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)])
  return [right, -up]
}

export function pixelOf({ at, angle }, camera) {
  if (at) return camera.pixel(at)
  const from = pivot(camera), sizes = [camera.width, camera.height]
  const rooms = way(angle, camera).map((step, axis) => ((step < 0 ? RIM : sizes[axis] - RIM) - from[axis]) / (step || 1e-9))
  const length = Math.min(...rooms, Math.max(...sizes) / 2)
  return way(angle, camera).map((step, axis) => from[axis] + length * step)
}

// The handle of the foremost body that covers this pixel, or passes near it.
export function bodyAt(pixel, handles, camera) {
  const [left, top] = pixel, context = new OffscreenCanvas(1, 1).getContext("2d")
  context.lineWidth = 10
  return handles.findLast(({ rim, closed }) => {
    const path = new Path2D()
    for (const [x, y] of rim?.map((point) => camera.pixel(point)) ?? []) path.lineTo(x, y)
    return context.isPointInStroke(path, left, top) || (closed && context.isPointInPath(path, left, top))
  })
}

function hasRoom(handle, camera) {
  const [a, b] = handle.ends ?? []
  const roomy = !a || camera.scale * Math.hypot(a[0] - b[0], a[1] - b[1]) > SHORTEST_SIDE
  return roomy && camera.sees(pixelOf(handle, camera))
}

export function placeHandles(layer, handles, camera) {
  const seen = handles.filter((handle) => hasRoom(handle, camera))
  keepChildren(layer, seen.map(keyOf), (_, i) => {
    const { kind, index } = seen[i]
    const [name, title] = NAMES[kind](index + 1)
    return make("button", { type: "button", className: kind, ariaLabel: name, title })
  })
  seen.forEach((handle, i) => {
    const aside = STAND_OFF[handle.closed === false ? "sheet" : handle.kind], sizes = [camera.width, camera.height]
    const [left, top] = pixelOf(handle, camera).map((value, axis) =>
      aside ? Math.min(Math.max(value + aside[axis], RIM), sizes[axis] - RIM) : value)
    const button = Object.assign(layer.children[i], { handle })
    button.style.translate = `${left}px ${top}px`
    if (handle.kind === "body") Object.assign(button, { ariaPressed: handle.chosen }).dataset.number = handle.index + 1
  })
}

// `corner` is the chosen body's handle of size, where the server last put it.
export function drawHandles(pen, handles, camera, corner) {
  if (corner) {
    const near = camera.pixel(corner.at), far = camera.pixel(corner.middle.map((value, axis) => 2 * value - corner.at[axis]))
    pen.lines([{ pixels: [far, [near[0], far[1]], near, [far[0], near[1]], far], colour: "#1c2430", width: 1, dash: [3, 3] }])
  }
  for (const handle of handles) {
    const pixel = pixelOf(handle, camera)
    if (handle.kind === "incidence") {
      const tip = way(handle.angle, camera).map((step, axis) => pixel[axis] - ARROW * pen.zoom * step)
      pen.arrow(pixel, tip, SOURCE)
    } else if (handle.kind === "source") {
      pen.label({ pixel, away: [0, pixel[1] < 34 ? -1 : 1], text: handle.name ?? "source", colour: SOURCE })
    } else if (handle.kind === "probe") {
      pen.label({ pixel, away: [0, -1], text: "probe", colour: "#1c2430" })
    }
  }
}

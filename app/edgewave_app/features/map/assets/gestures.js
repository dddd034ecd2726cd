// The pointer and the keyboard on the map: dragging handles, panning and zooming.

import { newGesture, throttled } from "../../../ui/assets/dom.js"
import { bodyAt, pivot, pixelOf } from "./handles.js"

const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }
const ZOOM_KEYS = { "+": 1.4, "=": 1.4, "-": 1 / 1.4 }
const DOUBLE_CLICK_MS = 400, LEAST_DRAG = 3

// `map` has the camera, and is told of the handle that is held and of a camera that has moved.
export function listen(stage, map, send) {
  const { camera } = map
  const sendMove = throttled(send)
  let grip = null, lastPress = null

  function pixelAt({ clientX, clientY }) {
    const { left, top } = stage.getBoundingClientRect()
    return [clientX - left, clientY - top]
  }

  function moved({ kind, index = null }, pixel) {
    if (kind !== "incidence") return { kind, index, at: camera.roundPlace(pixel) }
    const [left, top] = pivot(camera)
    const [x, y] = camera.inScene([pixel[0] - left, top - pixel[1]])
    const degrees = (Math.atan2(y, x) * 180) / Math.PI
    return { kind, index, angle: Math.round(degrees + 360) % 360 }
  }

  // The window goes with it, or the view would follow what is dragged and slip from under it.
  const move = (handle, snaps = false) =>
    sendMove({ edit: handle, snaps, body: bodyOf(handle), window: camera.window, gesture: grip?.gesture ?? null })
  const edit = (kind, handle, gesture = null) => send({ edit: { kind, index: handle.index }, body: bodyOf(handle), gesture })
  const bodyOf = ({ kind, index }) => (kind === "body" ? index : null)

  stage.addEventListener("pointerdown", (event) => {
    let { handle } = event.target
    if (event.button !== 0 || (!handle && event.pointerType === "touch")) return
    handle ??= bodyAt(pixelAt(event), map.handles, camera)
    if (handle?.kind === "body") send({ body: handle.index })
    const again = lastPress?.target === event.target && event.timeStamp - lastPress.time < DOUBLE_CLICK_MS
    lastPress = { target: event.target, time: event.timeStamp }
    if (again && handle?.kind === "vertex") return edit("remove", handle)
    const pixel = pixelAt(event), centre = handle ? pixelOf(handle, camera) : pixel
    const gesture = newGesture()
    if (handle?.kind === "side") {
      edit("split", handle, gesture)
      handle = { kind: "vertex", index: handle.index + 1 }
    }
    grip = { handle, gesture, start: pixel, last: pixel, offset: centre.map((value, axis) => value - pixel[axis]) }
    stage.setPointerCapture(event.pointerId)
  })

  stage.addEventListener("pointermove", (event) => {
    if (grip === null) return
    const pixel = pixelAt(event), { handle, start, last, offset } = grip
    grip.dragged ||= Math.hypot(pixel[0] - start[0], pixel[1] - start[1]) > LEAST_DRAG
    if (!grip.dragged) return
    grip.last = pixel
    lastPress = null
    if (handle) {
      const sizes = [camera.width, camera.height]
      const held = moved(handle, pixel.map((value, axis) => Math.min(Math.max(value + offset[axis], 4), sizes[axis] - 4)))
      map.hold(held)
      move(held, !event.altKey)
    } else {
      camera.pan([pixel[0] - last[0], pixel[1] - last[1]])
      map.cameraMoved()
    }
  })

  stage.addEventListener("lostpointercapture", () => {
    sendMove.flush()
    if (grip?.handle) send({ drop: true, gesture: grip.gesture })
    grip = null
    map.hold(null)
  })

  stage.addEventListener("click", ({ target: { handle }, detail }) => {
    if (detail === 0 && handle?.kind === "side") edit("split", handle)
    if (detail === 0 && handle?.kind === "body") send({ body: handle.index })
  })

  stage.addEventListener("wheel", (event) => {
    event.preventDefault()
    camera.zoom(Math.exp(-0.002 * Math.max(-200, Math.min(event.deltaY * (event.deltaMode ? 30 : 1), 200))), pixelAt(event))
    map.cameraMoved()
  }, { passive: false })

  stage.addEventListener("keydown", (event) => {
    const { handle } = event.target, step = KEYS[event.key], stride = event.shiftKey ? 5 : 1
    if (event.ctrlKey || event.metaKey || event.altKey) return
    if (["vertex", "body"].includes(handle?.kind) && ["Delete", "Backspace"].includes(event.key)) {
      edit(handle.kind === "body" ? "delete" : "remove", handle)
      stage.focus()
    } else if (step && handle && handle.kind !== "side") {
      const held = handle.kind === "incidence"
        ? { kind: handle.kind, index: handle.index, angle: (handle.angle - stride * (step[0] + step[1]) + 360) % 360 }
        : moved(handle, pixelOf(handle, camera).map((value, axis) => value + 4 * stride * step[axis]))
      event.target.handle = held
      map.hold(held)
      move(held)
      map.hold(null)
    } else if (step || event.key in ZOOM_KEYS) {
      if (step) camera.pan(step.map((each) => -20 * stride * each))
      else camera.zoom(ZOOM_KEYS[event.key])
      map.cameraMoved()
    } else return
    event.preventDefault()
  })
}

// The scene over a map of its field. The wave plays from one complex image, without the server.

import { keepChildren, make, written } from "../../../ui/assets/dom.js"
import { Camera } from "./camera.js"
import { Film } from "./film.js"
import { listen } from "./gestures.js"
import { drawHandles, keyOf, placeHandles } from "./handles.js"
import { Picture } from "./picture.js"
import { Pen, scanPoint } from "./shapes.js"

const PERIOD_MS = 1400, FILM_MS = 7000
const SETTLE_MS = 150, LET_GO_MS = 400

const MARKUP = `
  <div class="heading"><span class="title"></span><span class="status" role="status"></span></div>
  <div class="y ticks" aria-hidden="true"></div>
  <div class="stage" tabindex="0" role="application" aria-label="Map of the field; arrow keys pan, plus and minus zoom">
    <canvas class="field"></canvas><canvas class="shapes"></canvas><div class="handles"></div>
  </div>
  <div class="bar"><span class="label"></span><canvas width="1" height="256"></canvas><div class="marks"></div></div>
  <div class="x ticks" aria-hidden="true"></div>
  <div class="foot">
    <button type="button" class="bk-btn play">Play</button><span class="key"></span>
    <label class="scrub" hidden><input type="range" max="1" step="0.001" aria-label="Time of the pulse"><output></output></label>
    <button type="button" class="bk-btn out" aria-label="Zoom out">−</button>
    <button type="button" class="bk-btn in" aria-label="Zoom in">+</button>
    <button type="button" class="bk-btn fit" title="Frame the whole scene">Fit</button>
  </div>`

class FieldMap {
  camera = new Camera()
  picture = null
  handles = []
  held = null
  hovered = null
  phase = 0
  share = 0.3 // of a film
  playing = false
  #due = new Set()
  #timers = {}

  constructor(model, el) {
    el.innerHTML = MARKUP
    this.model = model
    this.find = (selector) => el.querySelector(selector)
    this.stage = this.find(".stage")
    listen(this.stage, this, (message) => model.send_msg(message))
    for (const [name, factor] of [[".in", 1.6], [".out", 1 / 1.6]]) {
      this.find(name).onclick = () => (this.camera.zoom(factor), this.cameraMoved())
    }
    this.find(".fit").onclick = () => (model.send_msg({ fit: true }), this.request("window"))
    this.find(".scrub input").oninput = ({ target }) => ((this.share = Number(target.value)), this.play(false))
    this.find(".play").onclick = () => this.play(!this.playing)
    for (const name of ["window", "turned", "drawing", "scan", "legend", "values", "words"]) {
      model.on(name, () => this.request(name))
    }
    model.on("play", () => this.play(model.play))
    addEventListener("edgewave-hover", ({ detail }) => ((this.hovered = detail), this.request("hover")))
    addEventListener("edgewave-look", () => this.request("size"))
    new ResizeObserver(() => this.request("size")).observe(this.stage)
    this.request("values", "words")
    this.play(model.play)
  }

  // Everything that changes within one frame is painted once.
  request(...changes) {
    if (this.#due.size === 0) requestAnimationFrame((time) => this.#paint(time))
    for (const change of changes) this.#due.add(change)
  }

  play(playing) {
    this.playing = playing
    this.lastTime = null
    this.find(".play").textContent = playing ? "Pause" : "Play"
    this.request("scale")
  }

  // A handle stays where it was let go until the server has had time to agree, or to refuse.
  hold(handle) {
    clearTimeout(this.#timers.hold)
    if (handle) this.held = handle
    else this.#after("hold", LET_GO_MS, () => ((this.held = null), this.request("drawing")))
    this.request("drawing")
  }

  cameraMoved() {
    this.#after("camera", SETTLE_MS, () => this.model.send_msg({ window: this.camera.window }))
    this.request("camera")
  }

  #after(name, milliseconds, call) {
    clearTimeout(this.#timers[name])
    this.#timers[name] = setTimeout(() => ((this.#timers[name] = null), call()), milliseconds)
  }

  #paint(time) {
    const due = this.#due, has = (...names) => names.some((name) => due.has(name))
    this.#due = new Set()
    if (has("size")) this.#measure()
    if (has("turned")) due.add("window")
    this.camera.turned = this.model.turned
    if (has("size", "window") && !this.#timers.camera && this.model.window.length) this.camera.frame(this.model.window)
    if (has("words")) this.#showWords()
    if (has("legend", "values")) this.#readPicture()
    const moves = this.playing && this.picture?.moving && this.stage.clientWidth > 0
    if (moves) this.phase += (2 * Math.PI * (time - (this.lastTime ?? time))) / PERIOD_MS
    if (moves) this.share = (this.share + (time - (this.lastTime ?? time)) / FILM_MS) % 1
    this.lastTime = moves ? time : null
    const scale = moves ? this.picture.moving : this.picture?.still
    if (has("legend", "values", "scale", "size")) this.#showScale(scale)
    if (has("legend", "values", "scale", "time")) this.#showInstant(scale)
    if (has("legend", "values", "scale", "time", "size", "window", "camera")) this.#drawPicture()
    if (has("size", "window", "camera")) this.#showTicks()
    if (has("size", "window", "camera", "drawing", "scan", "hover")) this.#drawShapes()
    if (moves) this.request("time")
  }

  #measure() {
    const { clientWidth: width, clientHeight: height } = this.stage
    if (width === 0 || height === 0) return
    Object.assign(this.camera, { width, height })
    this.zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16
    Object.assign(this.find(".field"), { width, height })
    Object.assign(this.find(".shapes"), { width: width * devicePixelRatio, height: height * devicePixelRatio })
    this.#after("size", this.measured ? SETTLE_MS : 0, () => this.model.send_msg({ pixels: [width, height] }))
    this.measured = true
  }

  #showWords() {
    const { title, status, stale } = JSON.parse(this.model.words)
    Object.assign(this.find(".title"), { textContent: title, title })
    Object.assign(this.find(".status"), { textContent: status, title: status })
    this.stage.classList.toggle("stale", stale)
  }

  #showInstant(scale) {
    const { picture, share } = this
    picture?.paint(scale, picture.film ? share : this.phase)
    if (!picture?.film) return
    this.find(".scrub input").value = share
    this.find(".scrub output").textContent = picture.instant(share)
  }

  #readPicture() {
    const legend = JSON.parse(this.model.legend), { values } = this.model, { width } = this.camera
    this.picture = legend && (legend.film ? new Film(legend, new Int8Array(values), width) : new Picture(legend, new Float32Array(values), width))
    this.find(".scrub").hidden = !legend?.film
    this.find(".foot").classList.toggle("scrubbing", Boolean(legend?.film))
    this.stage.classList.toggle("bare", !legend)
    this.find(".play").disabled = !legend?.moving
  }

  #showScale(scale) {
    this.find(".bar").style.visibility = scale ? "" : "hidden"
    if (!scale) return
    this.find(".bar .label").textContent = scale.label
    this.find(".marks").replaceChildren(...scale.ticks.map((tick) => make("span", {}, tick)))
    const column = new ImageData(new Uint8ClampedArray(scale.colours.slice().reverse().buffer), 1)
    this.find(".bar canvas").getContext("2d").putImageData(column, 0, 0)
  }

  #drawPicture() {
    const { camera, picture } = this, context = this.find(".field").getContext("2d")
    context.resetTransform()
    context.clearRect(0, 0, camera.width, camera.height)
    if (!picture) return
    const [x0, x1, y0, y1] = picture.window, { width, height } = picture.canvas
    const origin = camera.pixel([x0, y0])
    const step = (corner, count) => camera.pixel(corner).map((value, axis) => (value - origin[axis]) / (count - 1))
    context.setTransform(...step([x1, y0], width), ...step([x0, y1], height), ...origin)
    context.drawImage(picture.canvas, -0.5, -0.5)
  }

  #showTicks() {
    const { camera } = this, ends = camera.window
    const [x0, x1, y0, y1] = camera.turned ? [...ends.slice(2), ...ends.slice(0, 2)] : ends
    const ticks = (values, side, axis) =>
      values.map((value) => make("span", { style: `${side}: ${camera.pixel([value, value])[axis]}px` }, written(value)))
    const longest = Math.max(...camera.ticks(x0, x1, 45).map((value) => written(value).length), 4)
    this.find(".x").replaceChildren(...ticks(camera.ticks(x0, x1, 10 * longest * this.zoom), "left", 0))
    this.find(".y").replaceChildren(...ticks(camera.ticks(y0, y1, 36 * this.zoom), "top", 1))
  }

  #drawShapes() {
    const { camera, held, model } = this, context = this.find(".shapes").getContext("2d")
    const drawing = JSON.parse(model.drawing), scan = JSON.parse(model.scan)
    if (!drawing || !this.measured) return
    const handles = drawing.handles.map((handle) => (held && keyOf(held) === keyOf(handle) ? { ...handle, ...held } : handle))
    this.handles = handles
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0)
    context.clearRect(0, 0, camera.width, camera.height)
    const pen = new Pen(context, camera, this.zoom)
    drawing.regions.forEach((region) => pen.region(region))
    pen.lines([...(scan.dotted ? [] : [scan]), ...drawing.lines])
    const dots = scan.dotted ? scan.points : scan.points.slice(0, Number(scan.marks_start))
    for (const point of dots) if (point) pen.dot(point, scan.colour, dots.length > 60 ? 1 : 3)
    drawHandles(pen, handles, camera, drawing.handles.find((handle) => handle.middle))
    drawing.labels.forEach((label) => pen.label(label))
    const hovered = scanPoint(scan, this.hovered)
    if (hovered) pen.dot(hovered, "black", 5)
    this.stage.dataset.hovered = hovered ?? ""
    placeHandles(this.find(".handles"), handles, camera)
    const key = [scan, ...drawing.key]
    keepChildren(this.find(".key"), key.map((each) => each.label), (label, i) => {
      const { colour, dash } = key[i], entry = make("span", {}, label)
      entry.prepend(make("i", { style: `border-top: 3px ${dash.length ? "dotted" : "solid"} ${colour}` }))
      return entry
    })
  }
}

export function render({ model, el }) {
  new FieldMap(model, el)
}

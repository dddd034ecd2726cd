// Draws the scene over the map. A pale halo keeps every line and word readable on any colour.

const BODY = "#6b7686"
const HALO = "rgb(255 255 255 / 80%)"

export class Pen {
  #taken = []

  // `zoom` enlarges type and lines, for a projector.
  constructor(context, camera, zoom) {
    this.context = context
    this.camera = camera
    this.zoom = zoom
    context.lineJoin = "round"
    context.font = `700 ${12 * zoom}px system-ui, sans-serif`
    context.textAlign = "center"
    context.textBaseline = "middle"
  }

  #trace(pixels) {
    this.context.beginPath()
    pixels.forEach((pixel, i) => pixel && this.context[pixels[i - 1] ? "lineTo" : "moveTo"](...pixel))
  }

  #pixels(points) {
    return points.map((point) => point && this.camera.pixel(point))
  }

  // A solid, or with a colour a material that lets the field show through.
  region({ rings, colour }) {
    this.#trace(rings.flatMap((ring) => [null, ...this.#pixels(ring)]))
    Object.assign(this.context, { fillStyle: colour ?? BODY, globalAlpha: colour ? 0.22 : 1 })
    this.context.fill("evenodd")
    this.context.globalAlpha = 1
  }

  // Halos first, so that none covers another line. `aside` moves a line to its right.
  lines(lines) {
    for (const halo of [true, false]) {
      for (const { points, pixels = this.#pixels(points), colour, width, dash, aside = 0 } of lines) {
        const [dx, dy] = aside ? along(pixels[0], pixels.at(-1)).map((each) => each * aside * this.zoom) : [0, 0]
        this.#trace(pixels.map((pixel) => pixel && [pixel[0] - dy, pixel[1] + dx]))
        this.context.setLineDash(halo ? [] : dash.map((length) => length * this.zoom))
        this.context.strokeStyle = halo ? HALO : colour
        this.context.lineWidth = width * this.zoom + (halo ? 2 : 0)
        this.context.stroke()
      }
    }
    this.context.setLineDash([])
  }

  dot(point, colour, radius) {
    this.context.beginPath()
    this.context.arc(...this.camera.pixel(point), radius * this.zoom, 0, 2 * Math.PI)
    this.#fill(colour)
  }

  arrow(tail, tip, colour) {
    const [x, y] = along(tail, tip).map((each) => each * 6 * this.zoom)
    const base = [tip[0] - 2 * x, tip[1] - 2 * y]
    this.#trace([tip, [base[0] - y, base[1] + x], [base[0] + y, base[1] - x]])
    this.context.closePath()
    this.#fill(colour)
    this.lines([{ pixels: [tail, base], colour, width: 3, dash: [] }])
  }

  #fill(colour) {
    Object.assign(this.context, { fillStyle: colour, strokeStyle: HALO, lineWidth: 3 })
    this.context.stroke()
    this.context.fill()
  }

  // Beside a place `at` of the scene, or a `pixel`; `away` is a direction of the same kind.
  label({ at = null, pixel = this.camera.pixel(at), away, text, colour }) {
    const { context, camera, zoom } = this, [right, up] = at ? camera.onScreen(away) : away
    if (!camera.sees(pixel)) return
    const half = [context.measureText(text).width / 2 + 2, 7 * zoom]
    const within = (value, margin, size) => Math.min(Math.max(value, margin), size - margin)
    const x = within(pixel[0] + right * (9 * zoom + half[0]), half[0], camera.width)
    const y = within(pixel[1] - up * (9 * zoom + half[1]), half[1], camera.height)
    const collides = ([ox, oy, wide]) => Math.abs(ox - x) < wide + half[0] && Math.abs(oy - y) < 2 * half[1]
    if (this.#taken.some(collides)) return
    this.#taken.push([x, y, half[0]])
    Object.assign(context, { fillStyle: colour, strokeStyle: "white", lineWidth: 3.5 })
    context.strokeText(text, x, y)
    context.fillText(text, x, y)
  }
}

function along([x0, y0], [x1, y1]) {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1
  return [(x1 - x0) / length, (y1 - y0) / length]
}

// The scan's point at a place on its axis or in a direction, or nothing inside the body.
export function scanPoint({ points, abscissa, dotted }, hovered) {
  if (!hovered) return null
  const turn = (degrees) => Math.abs(degrees - 360 * Math.round(degrees / 360))
  const gaps = abscissa.map((each) => ("angle" in hovered ? turn(each - hovered.angle) : Math.abs(each - hovered.place)))
  const i = gaps.indexOf(Math.min(...gaps))
  const j = (gaps[i + 1] ?? Infinity) < (gaps[i - 1] ?? Infinity) ? i + 1 : i - 1
  if (dotted || !points[i] || !points[j]) return points[i]
  const share = gaps[i] / (gaps[i] + gaps[j]) || 0
  return points[i].map((value, axis) => value + share * (points[j][axis] - value))
}

// One complex image, coloured at any instant. The field goes as exp(+jωt).

const MOST_PIXELS = 300_000
const MOST_ENLARGEMENT = 6

function palette(rgb) {
  const bytes = new Uint8Array(4 * 256).fill(255)
  for (let i = 0; i < 3 * 256; i++) bytes[i + Math.floor(i / 3)] = parseInt(rgb.substr(2 * i, 2), 16)
  return new Uint32Array(bytes.buffer)
}

// Points just inside the body take their neighbours' mean, so that the field reaches the faces.
function filled(values, columns) {
  for (let pass = 0; pass < 2; pass++) {
    const old = values.slice()
    for (let i = 0; i < old.length; i++) {
      if (!Number.isNaN(old[i])) continue
      const column = i % columns
      const near = [old[i - columns], old[i + columns], column > 0 && old[i - 1], column < columns - 1 && old[i + 1]]
      const known = near.filter(Number.isFinite)
      values[i] = known.reduce((sum, value) => sum + value, 0) / known.length
    }
  }
  return values.map((value) => value || 0)
}

// Catmull and Rom's cubic along each row. The result is transposed, ready for the other axis.
function stretched(values, columns, factor) {
  const rows = values.length / columns, wide = (columns - 1) * factor + 1
  const result = new Float32Array(wide * rows)
  for (let x = 0; x < wide; x++) {
    const i = Math.floor(x / factor), t = x / factor - i
    const [a, b, c, d] = [-1, 0, 1, 2].map((step) => Math.min(Math.max(i + step, 0), columns - 1))
    const wa = (-t * (1 - t) ** 2) / 2, wd = (-t * t * (1 - t)) / 2
    const wc = t * (0.5 + t * (2 - 1.5 * t)), wb = 1 - wa - wc - wd
    for (let row = 0, at = 0; row < rows; row++, at += columns) {
      result[x * rows + row] = wa * values[at + a] + wb * values[at + b] + wc * values[at + c] + wd * values[at + d]
    }
  }
  return result
}

export class Picture {
  canvas = document.createElement("canvas")
  #smooth = {}

  // `values` alternate real and imaginary parts, in rows of rising y, which the canvas keeps.
  constructor({ columns, window, still, moving }, values, pixelsAcross) {
    const rows = values.length / 2 / columns
    const most = Math.min(MOST_ENLARGEMENT, Math.sqrt(MOST_PIXELS / (columns * rows)))
    const factor = Math.max(1, Math.floor(Math.min(pixelsAcross / columns + 0.5, most)))
    this.grid = { columns, rows, factor, values }
    this.window = window
    this.still = still
    this.moving = moving
    this.canvas.width = (columns - 1) * factor + 1
    this.canvas.height = (rows - 1) * factor + 1
    this.image = new ImageData(this.canvas.width, this.canvas.height)
    for (const scale of [still, moving]) if (scale) scale.colours = palette(scale.rgb)
  }

  // After a change of `grid.values`.
  forget() {
    this.#smooth = {}
  }

  // A level comes from smoothed magnitudes, since those hold even where the waves are too fine.
  #part(name) {
    if (!this.#smooth[name]) {
      const { values, columns, rows, factor } = this.grid
      const coarse = new Float32Array(columns * rows)
      for (let i = 0; i < coarse.length; i++) {
        const re = values[2 * i], im = values[2 * i + 1]
        coarse[i] = Number.isNaN(re) ? NaN : name === "re" ? re : name === "im" ? im : Math.sqrt(re * re + im * im)
      }
      this.#smooth[name] = stretched(stretched(filled(coarse, columns), columns, factor), rows, factor)
    }
    return this.#smooth[name]
  }

  // With a `knee`, a wave's scale is linear up to that size and logarithmic beyond it.
  paint({ kind, ends: [low, high], colours, knee }, phase) {
    const pixels = new Uint32Array(this.image.data.buffer), gain = 256 / (high - low)
    const re = this.#part(kind === "level" ? "size" : "re")
    const im = kind === "phase" || (kind === "wave" && phase) ? this.#part("im") : re
    const stretch = knee ? high / Math.asinh(high / knee) : 1
    const cos = Math.cos(phase), sin = Math.sin(phase)
    for (let i = 0; i < pixels.length; i++) {
      let value
      if (kind === "wave") value = re[i] * cos - im[i] * sin
      else if (kind === "level") value = 20 * Math.log10(Math.max(re[i], 1e-30))
      else value = (Math.atan2(im[i], re[i]) * 180) / Math.PI
      if (knee) value = stretch * Math.asinh(value / knee)
      pixels[i] = colours[Math.min(Math.max((value - low) * gain, 0), 255) | 0]
    }
    this.canvas.getContext("2d").putImageData(this.image, 0, 0)
  }
}

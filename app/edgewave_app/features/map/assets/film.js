// A pulse on the map: a picture for each instant, in bytes that are finest about zero.

import { Picture } from "./picture.js"

const NO_FIELD = -128

export class Film extends Picture {
  #bytes
  #levels = new Float32Array(256)

  constructor(legend, bytes, pixelsAcross) {
    const { count, crest, knee } = legend.film
    super(legend, new Float32Array((2 * bytes.length) / count), pixelsAcross)
    this.film = legend.film
    this.#bytes = bytes
    for (let byte = -127; byte <= 127; byte++) this.#levels[byte + 128] = knee * Math.sinh((byte / 127) * Math.asinh(crest / knee))
    this.#levels[NO_FIELD + 128] = NaN
  }

  // `share` runs from 0 at the first picture to 1 at the last.
  paint(scale, share) {
    const { values } = this.grid, size = values.length / 2, levels = this.#levels, bytes = this.#bytes
    const place = share * (this.film.count - 1), index = Math.min(Math.floor(place), this.film.count - 2), t = place - index
    for (let i = 0, at = index * size; i < size; i++, at++) {
      values[2 * i] = (1 - t) * levels[bytes[at] + 128] + t * levels[bytes[at + size] + 128]
    }
    this.forget()
    super.paint(scale, 0)
  }

  instant(share) {
    const { ends: [first, last], name, unit } = this.film
    const digits = Math.max(2 - Math.floor(Math.log10(last - first)), 0)
    return `${name} = ${(first + share * (last - first)).toFixed(digits).replace("-", "−")} ${unit}`
  }
}

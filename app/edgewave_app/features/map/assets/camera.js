// Between the scene's lengths and the canvas's pixels.

export class Camera {
  centre = [0, 0]
  scale = 1 // pixels to a length
  width = 1
  height = 1
  turned = false // with x upwards

  // How far right and up a step in the scene goes on the screen.
  onScreen([x, y]) {
    return this.turned ? [-y, x] : [x, y]
  }

  inScene([right, up]) {
    return this.turned ? [up, -right] : [right, up]
  }

  frame([x0, x1, y0, y1]) {
    const [across, up] = this.onScreen([x1 - x0, y1 - y0]).map(Math.abs)
    this.centre = [(x0 + x1) / 2, (y0 + y1) / 2]
    this.scale = Math.min(this.width / across, this.height / up)
  }

  get window() {
    const [a, b] = [this.place([0, 0]), this.place([this.width, this.height])]
    return [0, 1].flatMap((axis) => [Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis])])
  }

  /** @param {number[]} place */
  pixel([x, y]) {
    const [right, up] = this.onScreen([x - this.centre[0], y - this.centre[1]])
    return [this.width / 2 + this.scale * right, this.height / 2 - this.scale * up]
  }

  /** @param {number[]} pixel */
  place([left, top]) {
    const step = this.inScene([left - this.width / 2, this.height / 2 - top])
    return this.centre.map((value, axis) => value + step[axis] / this.scale)
  }

  // With no more digits than a pixel can tell.
  roundPlace(pixel) {
    const step = 10 ** Math.floor(Math.log10(2 / this.scale))
    return this.place(pixel).map((value) => Number((Math.round(value / step) * step).toPrecision(12)))
  }

  sees([left, top], margin = 0) {
    return left >= margin && left <= this.width - margin && top >= margin && top <= this.height - margin
  }

  /** @param {number[]} step */
  pan([right, down]) {
    this.centre = this.place([this.width / 2 - right, this.height / 2 - down])
  }

  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const fixed = this.place(about)
    this.scale *= factor
    const [left, top] = this.pixel(fixed)
    this.pan([about[0] - left, about[1] - top])
  }

  // Round values between two ends, at least so many pixels apart.
  ticks(low, high, apart) {
    const least = apart / this.scale
    const decade = 10 ** Math.floor(Math.log10(least))
    const step = decade * [1, 2, 5, 10].find((each) => each * decade >= least)
    const first = Math.ceil(low / step)
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step)
  }
}

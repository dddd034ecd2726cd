// Between the scene's lengths and the canvas's pixels.

export class Camera {
  centre = [0, 0]
  scale = 1 // pixels to a length
  width = 1
  height = 1

  frame([x0, x1, y0, y1]) {
    this.centre = [(x0 + x1) / 2, (y0 + y1) / 2]
    this.scale = Math.min(this.width / (x1 - x0), this.height / (y1 - y0))
  }

  get window() {
    const [x0, y1] = this.place([0, 0])
    const [x1, y0] = this.place([this.width, this.height])
    return [x0, x1, y0, y1]
  }

  pixel([x, y]) {
    const { centre, scale } = this
    return [this.width / 2 + scale * (x - centre[0]), this.height / 2 - scale * (y - centre[1])]
  }

  place([left, top]) {
    const { centre, scale } = this
    return [centre[0] + (left - this.width / 2) / scale, centre[1] - (top - this.height / 2) / scale]
  }

  // With no more digits than a pixel can tell.
  roundPlace(pixel) {
    const step = 10 ** Math.floor(Math.log10(2 / this.scale))
    return this.place(pixel).map((value) => Number((Math.round(value / step) * step).toPrecision(12)))
  }

  sees([left, top], margin = 0) {
    return left >= margin && left <= this.width - margin && top >= margin && top <= this.height - margin
  }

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

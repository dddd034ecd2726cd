// Paints the coloured surfaces of the 3-D drawing: a pattern as a mesh, and a current on the plate.
// Their levels come as bytes, from the foot of the scale to its top.

export function readDressing(json) {
  const dressing = JSON.parse(json)
  if (!dressing) return null
  const levels = Uint8Array.from(atob(dressing.levels), (letter) => letter.charCodeAt(0))
  const colours = dressing.palette.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)))
  const colourOf = (level) => colours[Math.floor((level * colours.length) / 256)]
  const made = dressing.isPattern ? { facets: facetsOf(dressing, levels, colourOf) } : { image: imageOf(dressing, levels, colourOf) }
  return { ...dressing, ...made }
}

function facetsOf({ rows, columns }, levels, colourOf) {
  const corner = (row, column) => {
    const [theta, phi] = [(Math.PI * row) / (rows - 1), (2 * Math.PI * column) / (columns - 1)]
    const radius = levels[row * columns + column] / 255
    return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)].map((x) => radius * x)
  }
  const facets = []
  for (let row = 1; row < rows; row++) {
    for (let column = 1; column < columns; column++) {
      const corners = [corner(row - 1, column - 1), corner(row, column - 1), corner(row, column), corner(row - 1, column)]
      const radius = corners.reduce((sum, point) => sum + Math.hypot(...point), 0) / 4
      if (radius === 0) continue
      const middle = [0, 1, 2].map((axis) => corners.reduce((sum, point) => sum + point[axis], 0) / 4)
      const [a, b] = [0, 1].map((n) => [0, 1, 2].map((axis) => corners[n + 2][axis] - corners[n][axis]))
      const normal = [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
      const size = Math.hypot(...normal) || 1
      facets.push({ corners, middle, normal: normal.map((x) => x / size), colour: colourOf(255 * radius), depth: 0 })
    }
  }
  return facets
}

function imageOf({ rows, columns }, levels, colourOf) {
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows })
  const pixels = new ImageData(columns, rows)
  levels.forEach((level, i) => pixels.data.set([...colourOf(level), 255], 4 * i))
  canvas.getContext("2d").putImageData(pixels, 0, 0)
  return canvas
}

// The facets on one side of the plate's plane, the farthest first. `eye` points at the viewer.
export function paintPattern(context, { facets }, project, eye, isBeyond) {
  const along = (vector) => vector[0] * eye[0] + vector[1] * eye[1] + vector[2] * eye[2]
  const chosen = facets.filter(({ middle }) => middle[2] * eye[2] < 0 === isBeyond)
  for (const facet of chosen) facet.depth = along(facet.middle)
  context.lineWidth = 0.5
  for (const { corners, normal, colour } of chosen.sort((a, b) => a.depth - b.depth)) {
    const light = 0.68 + 0.32 * Math.abs(along(normal))
    context.fillStyle = context.strokeStyle = `rgb(${colour.map((part) => Math.round(light * part))})`
    context.beginPath()
    for (const point of corners) context.lineTo(...project(point))
    context.fill()
    context.stroke()
  }
}

// `corner` is the plate's in the first quadrant.
export function paintCurrent(context, { image }, project, [x, y]) {
  const [origin, right, up] = [[-x, -y, 0], [x, -y, 0], [-x, y, 0]].map(project)
  context.save()
  context.transform(right[0] - origin[0], right[1] - origin[1], up[0] - origin[0], up[1] - origin[1], ...origin)
  context.drawImage(image, 0, 0, 1, 1)
  context.restore()
}

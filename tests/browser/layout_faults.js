// What is unlabelled, overlapping or cut off on the page, in words.
() => {
  const all = (root) => [...root.querySelectorAll("*")].flatMap((each) => [each, ...(each.shadowRoot ? all(each.shadowRoot) : [])])
  const box = (each) => each.getBoundingClientRect()
  const controls = all(document).filter((each) =>
    each.matches("button, select, textarea, input") && each.checkVisibility() && !each.closest(".handles"))
  const name = (each) => each.ariaLabel || each.labels?.[0]?.textContent || (each.matches("button") && each.textContent)
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2
  const spills = (each) => !each.closest(".menu, dialog") && box(each).right > box(each.getRootNode().host ?? each).right + 2
  // What has scrolled out of the tab lies behind whatever follows it.
  const tab = document.querySelector("#tab"), inTab = new Set(all(tab))
  const seen = (each) => ({ ...box(each).toJSON(), bottom: Math.min(box(each).bottom, inTab.has(each) ? box(tab).bottom : Infinity) })
  const parts = [...document.querySelectorAll("header, aside, main > *")].filter((each) => each.checkVisibility())
  const pairs = (list) => list.flatMap((a, i) => list.slice(i + 1).filter((b) => overlap(seen(a), seen(b))).map((b) => [a, b]))
  const texts = all(document).filter((each) => each.matches(".figure > *, .title, .key, .legend .name") && each.checkVisibility())
  return [
    ...controls.filter((each) => !name(each)).map((each) => `unlabelled: ${each.outerHTML}`),
    ...controls.filter((each) => box(each).left < 0 || box(each).right > innerWidth).map((each) => `outside: ${name(each)}`),
    ...controls.filter((each) => spills(each)).map((each) => `spills out of its form: ${name(each)}`),
    ...pairs(controls).map((pair) => `overlap: ${pair.map(name)}`),
    ...pairs(parts).map((pair) => `overlap: ${pair.map(({ id }) => id)}`),
    ...texts.filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => `cut off: ${each.textContent}`),
    ...(document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : []),
  ]
}

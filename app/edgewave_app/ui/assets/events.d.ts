// The events by which the page's parts talk to one another in the browser.

interface WindowEventMap {
  "edgewave-hover": CustomEvent<{ angle: number } | { place: number } | null>
  "edgewave-look": Event
  "edgewave-lost": Event
}

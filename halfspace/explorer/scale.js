// Keeps the map to scale, and fits it on request. Only the browser moves the axes: ranges from the server would come
// late, and undo a part of a zoom that had gone on meanwhile.
const SYMBOLS = 0.055 // above the surface, as a share of a section's height
const LABELS = 30 // pixels more

export default ({plot, request, fitted}) => {
  const {x_range: across, y_range: up, properties} = plot
  if (properties.inner_width.is_unset || !(plot.inner_width > 1 && plot.inner_height > 1)) return
  const shape = plot.inner_height / plot.inner_width
  const {number: [number], is_plan: [is_plan], edges: [edges]} = request.data
  const is_new = number !== fitted.data.number[0]

  let [left, right, middle, head] = [across.start, across.end, (up.start + up.end) / 2, up.end]
  if (is_new) {
    const [first, last, low, high] = edges
    const headroom = is_plan ? 0 : Math.min(0.4, SYMBOLS + LABELS / plot.inner_height)
    const width = Math.max(last - first, (high - low) / shape / (1 - headroom))
    left = (first + last - width) / 2
    right = (first + last + width) / 2
    middle = (low + high) / 2
    head = low - headroom * width * shape
  }
  const height = shape * (right - left)
  across.setv({start: left, end: right})
  // A plan keeps its middle, and a section its top.
  up.setv(is_plan ? {start: middle - height / 2, end: middle + height / 2} : {start: head + height, end: head})
  if (is_new) fitted.data = {number: [number]}
}

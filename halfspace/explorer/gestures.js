// A drag that starts on a load's handle moves that load, and any other pans. Bokeh's own tools allow only one of them.
const REACH = 16 // pixels

export default ({plot, handles, dragged}, event) => {
  const {x_range: across, y_range: up} = plot
  const per_x = (across.end - across.start) / plot.inner_width
  const per_y = (up.start - up.end) / plot.inner_height

  if (event.event_name === "panstart") {
    const {x, y, load} = handles.data
    const gaps = Array.from(x, (_, k) => Math.hypot((x[k] - event.x) / per_x, (y[k] - event.y) / per_y))
    const k = gaps.indexOf(Math.min(...gaps))
    const handle = gaps[k] < REACH ? {load: load[k], x: x[k], y: y[k]} : null
    // Not in a variable of this module, of which Bokeh may load a copy for each of the first events.
    dragged.held = {handle, sx: event.sx, sy: event.sy, left: across.start, right: across.end, foot: up.start, head: up.end}
  } else if (dragged.held) {
    const {held} = dragged
    const [dx, dy] = [(event.sx - held.sx) * per_x, (event.sy - held.sy) * per_y]
    if (held.handle !== null) {
      // A hand is never quite level, and must not bury a footing by accident.
      const is_level = Math.abs(event.sy - held.sy) < REACH / 2
      dragged.data = {load: [held.handle.load], x: [held.handle.x + dx], y: [held.handle.y + (is_level ? 0 : dy)]}
    } else {
      across.setv({start: held.left - dx, end: held.right - dx})
      up.setv({start: held.foot - dy, end: held.head - dy})
    }
    if (event.event_name === "panend") dragged.held = null
  }
}

// A canvas somewhat larger than the map. Panning and zooming move it as a picture; it is painted
// again when they end, or when its edge comes into view.

export const Sheet = L.Renderer.extend({
  options: { padding: 0.25 },

  initialize(paint) {
    L.Renderer.prototype.initialize.call(this);
    this._paint = paint;
  },

  getEvents() {
    return { ...L.Renderer.prototype.getEvents.call(this), drag: this._keepCovered };
  },

  // Any number of calls before the next frame paint once.
  redraw() {
    this._frame ||= requestAnimationFrame(() => this._map && this._update());
  },

  _initContainer() {
    this._container = document.createElement("canvas");
  },

  _destroyContainer() {
    this._container.remove();
  },

  _keepCovered() {
    const corner = this._map.containerPointToLayerPoint([0, 0]);
    if (!this._bounds.contains(L.bounds(corner, corner.add(this._map.getSize())))) this.redraw();
  },

  _update() {
    cancelAnimationFrame(this._frame);
    this._frame = 0;
    if (this._map._animatingZoom && this._bounds) return;
    L.Renderer.prototype._update.call(this);
    const [canvas, size, ratio] = [this._container, this._bounds.getSize(), devicePixelRatio];
    L.DomUtil.setPosition(canvas, this._bounds.min);
    [canvas.width, canvas.height] = [size.x * ratio, size.y * ratio];
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const context = canvas.getContext("2d");
    context.scale(ratio, ratio);
    this._paint(context, this._bounds.min.add(this._map.getPixelOrigin()), size);
  },
});

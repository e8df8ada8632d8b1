// Turns the mesh that embedding.py packs. Without WebGL, the still picture stays.
(() => {
  "use strict";
  const frame = document.querySelector(".model");
  const canvas = frame.querySelector("canvas");
  const gl = canvas.getContext("webgl", { preserveDrawingBuffer: true });
  if (!gl) return;

  const CREASE = Math.cos(0.35); // faces that meet at more than 20 degrees keep their edge
  const FILL = 0.9; // of the canvas
  const DEGREES_PER_PIXEL = 0.4;
  const DEGREES_PER_KEY = 10;

  const model = JSON.parse(document.getElementById("model-data").textContent);
  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer;
  const packed = new Int16Array(bytes(model.points));
  const points = Array.from({ length: packed.length / 3 }, (_, i) =>
    Array.from(packed.subarray(3 * i, 3 * i + 3), (value) => value / 32767));
  const corners = new (model.indexBytes === 2 ? Uint16Array : Uint32Array)(bytes(model.faces));

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const minus = (a, b) => a.map((value, i) => value - b[i]);
  const cross = (a, b) =>
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));
  const rgb = (hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16) / 255);

  // Each corner's place, and the mean normal of the faces round it on its side of any crease.
  function shadedCorners() {
    const normals = [];
    const fans = points.map(() => []);
    corners.forEach((vertex, i) => {
      const [ahead, behind] = [1, 2].map((step) =>
        unit(minus(points[corners[i - (i % 3) + ((i + step) % 3)]], points[vertex])));
      normals.push(unit(cross(ahead, behind)));
      fans[vertex].push([normals[i], Math.acos(Math.max(-1, Math.min(1, dot(ahead, behind))))]);
    });
    const shaded = new Float32Array(6 * corners.length);
    corners.forEach((vertex, i) => {
      const sum = [0, 0, 0];
      for (const [normal, angle] of fans[vertex]) {
        if (dot(normal, normals[i]) > CREASE) normal.forEach((n, k) => (sum[k] += angle * n));
      }
      shaded.set([...points[vertex], ...unit(sum)], 6 * i);
    });
    return shaded;
  }

  // The lamps are those of render.py, so that the view and its still look alike.
  const program = gl.createProgram();
  for (const [kind, source] of [
    [gl.VERTEX_SHADER, `
      attribute vec3 point, normal; uniform mat3 axes; uniform vec2 middle, zoom;
      varying vec3 facing; varying float height;
      void main() {
        vec3 seen = point * axes;
        facing = normal * axes;
        height = point.z;
        gl_Position = vec4((seen.xy - middle) * zoom, -0.9 * seen.z, 1.0);
      }`],
    [gl.FRAGMENT_SHADER, `
      precision mediump float; uniform vec3 above, below; uniform float waterline;
      varying vec3 facing; varying float height;
      void main() {
        vec3 n = normalize(facing);
        vec2 lamps = 0.5 + 0.5 * vec2(dot(n, vec3(-0.45, 0.6, 0.66)), dot(n, vec3(0.5, -0.45, 0.74)));
        float light = 0.27 + dot(vec2(0.62, 0.3), lamps * lamps);
        float shine = 0.14 * pow(max(dot(n, vec3(-0.247, 0.329, 0.911)), 0.0), 40.0);
        gl_FragColor = vec4((height < waterline ? below : above) * light + shine, 1.0);
      }`],
  ]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) return;
  gl.useProgram(program);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, shadedCorners(), gl.STATIC_DRAW);
  ["point", "normal"].forEach((name, i) => {
    const place = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(place);
    gl.vertexAttribPointer(place, 3, gl.FLOAT, false, 24, 12 * i);
  });
  const uniform = (name) => gl.getUniformLocation(program, name);
  gl.uniform3fv(uniform("above"), rgb(model.above));
  gl.uniform3fv(uniform("below"), rgb(model.below));
  gl.uniform1f(uniform("waterline"), model.waterline);
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.CULL_FACE);

  let azimuth, elevation;

  function span(axis) {
    let [low, high] = [1, -1];
    for (const point of points) {
      const along = dot(point, axis);
      low = Math.min(low, along);
      high = Math.max(high, along);
    }
    return { middle: (low + high) / 2, size: high - low };
  }

  function draw() {
    if (!canvas.clientWidth) return; // as when the page is being printed
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((pixels) =>
      Math.round(pixels * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const [turn, tilt] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
    const towards = [Math.cos(turn) * Math.cos(tilt), Math.sin(turn) * Math.cos(tilt), Math.sin(tilt)];
    const right = [-Math.sin(turn), Math.cos(turn), 0];
    const up = cross(towards, right);
    const [across, upward] = [span(right), span(up)];
    const scale = 2 * FILL * Math.min(width / across.size, height / upward.size);
    gl.viewport(0, 0, width, height);
    gl.uniformMatrix3fv(uniform("axes"), false, [...right, ...up, ...towards]);
    gl.uniform2f(uniform("middle"), across.middle, upward.middle);
    gl.uniform2f(uniform("zoom"), scale / width, scale / height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.drawArrays(gl.TRIANGLES, 0, corners.length);
  }

  function look(round, above) {
    [azimuth, elevation] = [round, Math.max(-90, Math.min(90, above))];
    draw();
  }

  let held = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (held?.pointerId !== event.pointerId) return;
    look(azimuth - DEGREES_PER_PIXEL * (event.clientX - held.clientX),
      elevation + DEGREES_PER_PIXEL * (event.clientY - held.clientY));
    held = event;
  });
  canvas.addEventListener("lostpointercapture", () => (held = null));
  canvas.addEventListener("keydown", (event) => {
    const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!way) return;
    event.preventDefault();
    look(azimuth + DEGREES_PER_KEY * way[0], elevation + DEGREES_PER_KEY * way[1]);
  });
  canvas.addEventListener("webglcontextlost", () => frame.classList.remove("live"));

  const buttons = frame.querySelectorAll("button");
  for (const button of buttons) {
    button.addEventListener("click", () => look(+button.dataset.azimuth, +button.dataset.elevation));
  }
  frame.classList.add("live");
  buttons[0].click();
  new ResizeObserver(draw).observe(canvas);
})();

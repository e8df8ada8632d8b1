// Turns, explodes and steps through the parts that embedding.py packs. Without WebGL, the still picture stays.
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
  const SPREAD = [0.35, 1.6, 2.2]; // how far parts move apart along, across and up her
  const TAP = 5; // pixels that a pointer may move, and yet pick

  const model = JSON.parse(document.getElementById("model-data").textContent);
  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer;

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const minus = (a, b) => a.map((value, i) => value - b[i]);
  const cross = (a, b) =>
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));
  const rgb = (hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16) / 255);

  // Each corner's place, and the mean normal of the faces round it on its side of any crease.
  function shadedCorners(points, corners) {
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

  // A handed pair is one mesh, drawn twice.
  const shown = [];
  const buffers = [];
  let first = 0;
  for (const part of model.parts) {
    const packed = new Int16Array(bytes(part.points));
    const points = Array.from({ length: packed.length / 3 }, (_, i) =>
      Array.from(packed.subarray(3 * i, 3 * i + 3), (value) => value / 32767));
    const corners = new (part.indexBytes === 2 ? Uint16Array : Uint32Array)(bytes(part.faces));
    const middle = [0, 1, 2].map((k) => span(points, [0, 1, 2].map((n) => +(n === k))).middle);
    buffers.push(shadedCorners(points, corners));
    (part.hands.length ? part.hands : [""]).forEach((side, i) => {
      const name = side ? `${part.name}, ${side}` : part.name;
      shown.push({ ...part, name, points, middle, hand: i ? -1 : 1, first, count: corners.length });
    });
    first += corners.length;
  }

  // The lamps are those of render.py, so that the view and its still look alike.
  const program = gl.createProgram();
  for (const [kind, source] of [
    [gl.VERTEX_SHADER, `
      attribute vec3 point, normal; uniform mat3 axes; uniform vec2 middle, zoom;
      uniform vec3 shift, flip;
      varying vec3 facing; varying float height;
      void main() {
        vec3 seen = (flip * (point + shift)) * axes;
        facing = (flip * normal) * axes;
        height = point.z;
        gl_Position = vec4((seen.xy - middle) * zoom, -0.3 * seen.z, 1.0);
      }`],
    [gl.FRAGMENT_SHADER, `
      precision mediump float; uniform vec3 above, below; uniform float waterline; uniform bool plain;
      varying vec3 facing; varying float height;
      void main() {
        vec3 n = normalize(facing);
        vec2 lamps = 0.5 + 0.5 * vec2(dot(n, vec3(-0.45, 0.6, 0.66)), dot(n, vec3(0.5, -0.45, 0.74)));
        float light = 0.27 + dot(vec2(0.62, 0.3), lamps * lamps);
        float shine = 0.14 * pow(max(dot(n, vec3(-0.247, 0.329, 0.911)), 0.0), 40.0);
        gl_FragColor = vec4((height < waterline ? below : above) * light + shine, 1.0);
        if (plain) gl_FragColor = vec4(above, 1.0);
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
  gl.bufferData(gl.ARRAY_BUFFER, 24 * first, gl.STATIC_DRAW);
  buffers.reduce((at, each) => (gl.bufferSubData(gl.ARRAY_BUFFER, at, each), at + each.byteLength), 0);
  ["point", "normal"].forEach((name, i) => {
    const place = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(place);
    gl.vertexAttribPointer(place, 3, gl.FLOAT, false, 24, 12 * i);
  });
  const uniform = (name) => gl.getUniformLocation(program, name);
  gl.uniform3fv(uniform("below"), rgb(model.below));
  gl.uniform1f(uniform("waterline"), model.waterline);
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.CULL_FACE);

  const [explode, step] = frame.querySelectorAll("input");
  const caption = frame.querySelector("output");
  let azimuth, elevation, picked;

  function span(points, axis) {
    let [low, high] = [Infinity, -Infinity];
    for (const point of points) {
      const along = dot(point, axis);
      low = Math.min(low, along);
      high = Math.max(high, along);
    }
    return { low, high, middle: (low + high) / 2 };
  }

  // Where a part is drawn: moved out from her middle, mirrored, and turned over on the jig.
  function placing(part, inverted) {
    const apart = (explode?.value ?? 0) / 100;
    const shift = part.middle.map((value, k) => apart * SPREAD[k] * value);
    return { shift, flip: [1, inverted ? -part.hand : part.hand, inverted ? -1 : 1] };
  }

  function extent(parts, axis, inverted) {
    const ends = parts.flatMap((part) => {
      const { shift, flip } = placing(part, inverted);
      const way = axis.map((value, k) => value * flip[k]);
      const { low, high } = span(part.points, way);
      return [low, high].map((end) => end + dot(shift, way));
    });
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return { middle: (low + high) / 2, size: high - low };
  }

  // When `plain`, each part is painted with its own number, to be read back.
  function draw(plain = false) {
    if (!canvas.clientWidth) return; // as when the page is being printed
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((pixels) =>
      Math.round(pixels * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const [turn, tilt] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
    const towards = [Math.cos(turn) * Math.cos(tilt), Math.sin(turn) * Math.cos(tilt), Math.sin(tilt)];
    const right = [-Math.sin(turn), Math.cos(turn), 0];
    const up = cross(towards, right);
    const now = step ? +step.value : model.steps.length;
    const [title, inverted] = model.steps[now] ?? ["", false];
    const framed = shown.filter((part) => inverted || !part.temporary);
    const [across, upward] = [right, up].map((axis) => extent(framed, axis, inverted));
    const scale = 2 * FILL * Math.min(width / across.size, height / upward.size);
    gl.viewport(0, 0, width, height);
    gl.uniformMatrix3fv(uniform("axes"), false, [...right, ...up, ...towards]);
    gl.uniform2f(uniform("middle"), across.middle, upward.middle);
    gl.uniform2f(uniform("zoom"), scale / width, scale / height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniform1i(uniform("plain"), plain);
    for (const part of framed.filter((each) => each.step <= now)) {
      const { shift, flip } = placing(part, inverted);
      const number = shown.indexOf(part) + 1;
      const isNew = picked ? part === picked : title && part.step === now;
      const colour = rgb(isNew ? model.picked : part.colour);
      gl.uniform3fv(uniform("above"), plain ? [(number % 256) / 255, (number >> 8) / 255, 1] : colour);
      gl.uniform3fv(uniform("shift"), shift);
      gl.uniform3fv(uniform("flip"), flip);
      gl.frontFace(part.hand > 0 ? gl.CCW : gl.CW);
      gl.drawArrays(gl.TRIANGLES, part.first, part.count);
    }
    if (caption) caption.textContent = picked?.name ?? (title ? `${now + 1}. ${title}` : "");
  }

  // Edges are blended, so the part is the one that fills most of a few pixels.
  function pick(event) {
    const box = canvas.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, box.bottom - event.clientY].map((pixels) =>
      Math.round(pixels * devicePixelRatio) - 2);
    const pixels = new Uint8Array(4 * 25);
    draw(true);
    gl.readPixels(x, y, 5, 5, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const counts = new Map();
    for (let at = 0; at < pixels.length; at += 4) {
      const number = pixels[at + 2] === 255 ? pixels[at] + 256 * pixels[at + 1] : 0;
      if (number) counts.set(number, (counts.get(number) ?? 0) + 1);
    }
    picked = shown[[...counts].sort((a, b) => b[1] - a[1])[0]?.[0] - 1];
    draw();
  }

  function look(round, above) {
    [azimuth, elevation] = [round, Math.max(-90, Math.min(90, above))];
    draw();
  }

  let held = null;
  let pressed = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held = pressed = event;
  });
  canvas.addEventListener("pointerup", (event) => {
    const moved = Math.hypot(event.clientX - pressed?.clientX, event.clientY - pressed?.clientY);
    if (caption && moved < TAP) pick(event);
  });
  explode?.addEventListener("input", () => draw());
  step?.addEventListener("input", () => {
    picked = undefined;
    draw();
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
  new ResizeObserver(() => draw()).observe(canvas);
})();

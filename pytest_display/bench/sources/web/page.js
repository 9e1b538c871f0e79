// Paints what the run asks for, and says so once it is on the screen. In a plain dialect, for old televisions.
"use strict";

const GIVE_UP_MS = 8000, HUNG_MS = 4000, RETRY_MS = 500, STRAY_ENTER_MS = 400;
const [canvas, cardView, notice] = ["picture", "card", "notice"].map(id => document.getElementById(id));
const pen = canvas.getContext("2d", {alpha: false});
const state = {
  page: Math.random().toString(36).slice(2), serial: 0, received: 0, painted: 0, upsets: 0,
  width: 0, height: 0, awake: false, answer: null, stop: false, gone: false,
};
let scene = null, frame = null, builtCard = null, tucked = false, refused = false;
let heard = Date.now(), sent = heard, strayUntil = 0;

// The run

function inView() {
  return !document.hidden && (!window.visualViewport || Math.abs(visualViewport.scale - 1) < 0.01);
}

function report() {
  const covers = innerWidth * innerHeight >= 0.98 * screen.width * screen.height;
  state.full = Boolean(document.fullscreenElement || document.webkitFullscreenElement || navigator.standalone) || covers;
  state.visible = inView();
  sent = Date.now();
  state.serial += 1;
  return JSON.stringify(state);
}

// Each call takes over from the one before, so that news never waits behind a held request.
async function sync() {
  if (refused || !state.width) return;
  const body = report(), serial = state.serial;
  try {
    const response = await fetch("scene", {method: "POST", body});
    if (serial !== state.serial) return;
    refused = response.status === 409;
    if (refused) return announce("Another page is showing this run's patterns. Close it, and reload this one.");
    const next = await response.json();
    if (serial !== state.serial) return;
    heard = Date.now();
    state.stop = false;
    if (next.number !== state.received || (!notice.hidden && !next.over)) {
      state.received = next.number;
      scene = next;
      paint(next).catch(() => { state.received = 0; });
    }
    if (next.over) setTimeout(() => serial === state.serial && sync(), RETRY_MS); else sync();
  } catch (error) {
    if (Date.now() - heard > GIVE_UP_MS && notice.hidden) announce("The run has ended, or cannot be reached.");
    setTimeout(() => serial === state.serial && sync(), RETRY_MS);
  }
}

function upset() {
  state.upsets += 1;
  sync();
}

function announce(text) {
  notice.textContent = text;
  notice.hidden = false;
  state.upsets += 1;
}

// The picture

async function paint(wanted) {
  if (wanted.frame && !(frame && frame.number === wanted.frame)) {
    const image = new Image();
    await new Promise((loaded, failed) => Object.assign(image, {onload: loaded, onerror: failed, src: `frame?${wanted.frame}`}));
    if (wanted.frame === scene.frame) frame = {number: wanted.frame, image};
  }
  if (wanted !== scene) return;
  if (wanted.over) announce("The measuring is over. The results are in the terminal."); else notice.hidden = true;
  draw();
  // The first callback comes before this picture is painted, and the second after.
  requestAnimationFrame(() => requestAnimationFrame(() => {
    state.painted = Math.max(state.painted, wanted.number);
    sync();
  }));
}

function fill(colour, x, y, width, height) {
  pen.fillStyle = Array.isArray(colour) ? `rgb(${colour})` : colour;
  pen.fillRect(x, y, width, height);
}

function stroke(width, colour, path) {
  Object.assign(pen, {lineWidth: Math.max(1, width), strokeStyle: colour});
  pen.beginPath();
  path();
  pen.stroke();
}

function draw() {
  const card = scene.card, whole = [0, 0, state.width, state.height];
  if (canvas.width !== state.width || canvas.height !== state.height) {
    Object.assign(canvas, {width: state.width, height: state.height});
  }
  if (card && card.ground) {
    fill(card.ground, ...whole);
    for (const [from, to, width, colour] of card.lines) stroke(width, colour, () => { pen.moveTo(...from); pen.lineTo(...to); });
    for (const [centre, radius, width, colour] of card.rings) stroke(width, colour, () => pen.arc(...centre, radius, 0, 7));
  } else if (scene.frame) {
    pen.drawImage(frame.image, 0, 0);
  } else {
    fill(scene.ground, ...whole);
    for (const [x, y, width, height, colour] of scene.boxes) fill(colour, x, y, width, height);
  }
  // A keyboard that slides in resizes the page, which must not cost the entry its focus.
  const name = card && `${card.number}/${card.panels.length}`;
  if (name !== builtCard) build(card);
  builtCard = name;
  if (card) layOut(card);
}

// Prompts

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function build(card) {
  cardView.textContent = "";
  cardView.className = card && (card.asks || card.ground) ? "asks" : "";
  tucked = Boolean(card && card.hidden);
  if (!card) return;
  const forms = card.panels.map(([, paragraphs]) => {
    const form = add(add(cardView, "div", {className: "panel"}), "form", {onsubmit: event => event.preventDefault()});
    for (const [text, size, colour] of paragraphs) {
      Object.assign(add(form, "p", {textContent: text}).style, {fontSize: `${size / card.size}em`, color: colour});
    }
    return form;
  });
  const form = forms[0], button = (textContent, onclick, first) =>
    add(form, "button", {type: "button", textContent, onclick, className: first ? "first" : ""});
  if (card.entry) {
    add(form, "p", {textContent: card.entry});
    const entry = add(form, "input", {autocomplete: "off", autocapitalize: "none", spellcheck: false, maxLength: 2000});
    form.onsubmit = event => { event.preventDefault(); give(entry.value); };
    button("enter", () => give(entry.value), true);
  }
  for (const [key, meaning] of card.choices) button(meaning, () => give(key), key === "");
  if (card.can_hide) button("hide this text", event => { event.stopPropagation(); tuck(true); });
}

function layOut(card) {
  const ratio = state.width / canvas.getBoundingClientRect().width;
  cardView.hidden = tucked;
  card.panels.forEach(([area], place) => {
    const panel = cardView.children[place], [left, top, width, height] = area.map(length => `${length / ratio}px`);
    Object.assign(panel.style, {left, top, width, height, background: card.paper});
    for (let size = card.size / ratio; size > 7; size *= 0.92) {
      panel.style.fontSize = `${size}px`;
      if (panel.scrollHeight <= panel.clientHeight) break;
    }
  });
}

function tuck(away) {
  tucked = away;
  layOut(scene.card);
}

function give(text) {
  if (text === "q") state.stop = true; else state.answer = [scene.card.number, text];
  document.activeElement.blur();
  sync();
}

function pressed(event) {
  const card = scene && scene.card, key = event.key === "Enter" ? "" : event.key.toLowerCase();
  const entry = cardView.querySelector("input");
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) {
    if (event.ctrlKey && key === "c") give("q");
  } else if (key === "tab" && card && card.can_hide) {
    event.preventDefault();
    tuck(!tucked);
  } else if (key === "" && event.target.tagName === "BUTTON") {
    // A remote control's OK presses the button that it is on.
  } else if (entry) {
    if (key === "" && tucked) event.preventDefault();
    if (key.length <= 1) { tuck(false); entry.focus(); }
  } else if (key === "q" || (card && card.choices.some(([choice]) => choice === key))) {
    // An Enter typed from habit after a letter must not confirm the next prompt.
    if (key === "" && Date.now() < strayUntil) return;
    if (key) strayUntil = Date.now() + STRAY_ENTER_MS;
    give(key);
  }
  takeTheScreen();
}

// The screen

async function stayAwake() {
  try {
    if (state.awake || document.hidden) return;
    const lock = await navigator.wakeLock.request("screen");
    state.awake = true;
    lock.onrelease = () => { state.awake = false; };
    sync();
  } catch (error) {
    // The run says what to set by hand.
  }
}

// A browser allows this only in answer to a tap or a key.
function takeTheScreen() {
  const root = document.documentElement, request = root.requestFullscreen || root.webkitRequestFullscreen;
  if (request && scene && scene.wants_full && !scene.over && !state.full) {
    Promise.resolve(request.call(root, {navigationUI: "hide"})).catch(() => {});
  }
  stayAwake();
}

function measure(exact) {
  const box = canvas.getBoundingClientRect();
  let size = [box.width, box.height].map(length => Math.max(1, Math.round(length * devicePixelRatio)));
  // Rounding can be a pixel out. The browser's own count is better, but ignores a scale that is only emulated.
  if (exact && Math.abs(exact.inlineSize - size[0]) <= 2) size = [exact.inlineSize, exact.blockSize];
  if (size[0] === state.width && size[1] === state.height) return;
  [state.width, state.height] = size;
  upset();
}

if (window.ResizeObserver) {
  new ResizeObserver(([entry]) => measure((entry.devicePixelContentBoxSize || [])[0])).observe(canvas);
} else {
  addEventListener("resize", () => measure());
  measure();
}
addEventListener("keydown", pressed);
addEventListener("click", () => { if (tucked) tuck(false); takeTheScreen(); });
addEventListener("contextmenu", event => event.preventDefault());
addEventListener("blur", upset);
addEventListener("pagehide", () => { state.gone = true; navigator.sendBeacon("scene", report()); });
addEventListener("pageshow", event => { state.gone = false; if (event.persisted) upset(); });
document.addEventListener("visibilitychange", () => { heard = Date.now(); upset(); stayAwake(); });
if (window.visualViewport) visualViewport.addEventListener("resize", () => state.visible !== inView() && upset());
// A request can hang for minutes on a network that went away.
setInterval(() => Date.now() - sent > HUNG_MS && sync(), RETRY_MS);
notice.textContent = "Connecting…";
stayAwake();

// The sound and the desktop notification, and the buttons that say whether they will work.

const TUNES = { emergency: [880, 660, 880, 660, 880, 660], alarm: [520, 520, 520], call: [660], stopped: [784, 587, 440, 330] }; // Hz
const BEAT = 0.22; // seconds
const soundButton = document.getElementById("sound");
const notifyButton = document.getElementById("notifications");
const blockedBanner = document.getElementById("sound-blocked");
const audio = new AudioContext();
let muted = false; // never remembered: the next shift must not inherit a silent desk
let starting = true; // a browser that allows sound still takes a moment to start it
let playing = { tune: null, until: 0 };

export function play(tune) {
  if (muted || audio.state !== "running") return;
  const busy = audio.currentTime < playing.until;
  if (busy && (tune !== "emergency" || playing.tune === tune)) return;
  let at = Math.max(audio.currentTime, playing.until);
  for (const frequency of TUNES[tune]) {
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setValueAtTime(0, at).linearRampToValueAtTime(0.4, at + 0.02).linearRampToValueAtTime(0, at + BEAT);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop((at += BEAT));
  }
  playing = { tune, until: at };
}

function show() {
  const blocked = audio.state !== "running";
  soundButton.textContent = blocked ? "Sound is blocked: click to allow" : muted ? "Sound off" : "Sound on";
  soundButton.classList.toggle("caution", blocked || muted);
  soundButton.hidden = false;
  blockedBanner.hidden = !blocked || starting;
  // Browsers offer notifications only over HTTPS, or on this computer.
  const permission = window.Notification?.permission ?? "denied";
  notifyButton.textContent = permission === "denied" ? "Notifications are blocked" : "Allow notifications";
  notifyButton.disabled = permission === "denied";
  notifyButton.hidden = permission === "granted";
}

/** `tag` names the occasion, so that two open tabs make one notification. */
export function alert(tune, tag, title, body) {
  play(tune);
  if (window.Notification?.permission !== "granted") return;
  try {
    new Notification(title, { body, tag, requireInteraction: ["emergency", "stopped"].includes(tune) }).onclick = () => window.focus();
  } catch {
    // Phones notify only through a service worker; the board must go on.
  }
}

// A browser allows sound after the first click or key, wherever that lands.
for (const type of ["click", "keydown"]) {
  document.addEventListener(type, ({ target }) => target !== soundButton && audio.resume());
}
soundButton.addEventListener("click", async () => {
  muted = audio.state === "running" && !muted;
  await audio.resume();
  show();
  play("call");
});
notifyButton.addEventListener("click", () => Notification.requestPermission().then(show));
audio.addEventListener("statechange", show);
setTimeout(() => {
  starting = false;
  show();
}, 1500);
show();

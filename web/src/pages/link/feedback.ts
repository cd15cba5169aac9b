/** Sound and vibration, because someone who scans looks at the shelf, not at the screen. */

const SOUNDS = {
  accepted: { hertz: [880], milliseconds: 70 },
  linked: { hertz: [880, 1320], milliseconds: 90 },
  refused: { hertz: [220], milliseconds: 350 },
};
const VOLUME = 0.15; // Of full scale: a pure tone is loud.

let audio: AudioContext | undefined;

export function giveFeedback(kind: keyof typeof SOUNDS): void {
  const { hertz, milliseconds } = SOUNDS[kind];
  navigator.vibrate?.(milliseconds);

  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio);
  const start = audio.currentTime;
  hertz.forEach((pitch, index) =>
    tone.frequency.setValueAtTime(pitch, start + (index * milliseconds) / 1000),
  );
  tone.connect(new GainNode(audio, { gain: VOLUME })).connect(audio.destination);
  tone.start(start);
  tone.stop(start + (hertz.length * milliseconds) / 1000);
}

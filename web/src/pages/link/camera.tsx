import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../../api/client";
import { Notice } from "../../ui/status";

declare class BarcodeDetector {
  detect(source: HTMLVideoElement): Promise<{ rawValue: string }[]>;
}

/** Feels immediate, and leaves a phone's processor mostly idle. */
const DETECT_EVERY_MS = 150;
/** A code counts as scanned again only after it has been out of sight for this long. */
const FORGET_AFTER_MS = 2000;

/** Browsers allow the camera only on HTTPS or localhost, and not all of them can read barcodes. */
export const cameraCanScan = "BarcodeDetector" in window && "mediaDevices" in navigator;

async function watch(
  video: HTMLVideoElement,
  stop: AbortSignal,
  onCode: (code: string) => void,
): Promise<void> {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
  try {
    video.srcObject = stream;
    await video.play();
    const detector = new BarcodeDetector();
    const lastSeen = new Map<string, number>();
    while (!stop.aborted) {
      for (const { rawValue } of await detector.detect(video)) {
        if (Date.now() - (lastSeen.get(rawValue) ?? 0) > FORGET_AFTER_MS) onCode(rawValue);
        lastSeen.set(rawValue, Date.now());
      }
      await new Promise((resolve) => setTimeout(resolve, DETECT_EVERY_MS));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

export function Camera({ onCode }: { onCode: (code: string) => void }): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  const latestOnCode = useRef(onCode);
  latestOnCode.current = onCode;
  const [problem, setProblem] = useState<string | null>(null);

  useEffect(() => {
    if (!video.current) return undefined;
    const stop = new AbortController();
    watch(video.current, stop.signal, (code) => latestOnCode.current(code)).catch((error: unknown) =>
      setProblem(messageOf(error)),
    );
    return () => stop.abort();
  }, []);

  if (problem) return <Notice tone="bad">The camera cannot be used: {problem}</Notice>;
  return <video ref={video} class="camera" aria-label="What the camera sees" muted playsInline />;
}

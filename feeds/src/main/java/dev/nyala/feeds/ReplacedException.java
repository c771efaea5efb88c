package dev.nyala.feeds;

import java.io.IOException;

/** Another node has taken the stream over. */
public final class ReplacedException extends IOException {
  public ReplacedException() {
    super("another node has taken over");
  }
}

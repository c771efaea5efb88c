package dev.nyala.protocol;

/** Keeps others' text, such as a contract's message, from steering the terminal that shows it. */
public final class ControlCharacters {
  private ControlCharacters() {}

  /** Spells out each control character but those in {@code kept}, as JSON does. */
  public static String escape(String text, String kept) {
    var safe = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (Character.isISOControl(letter) && kept.indexOf(letter) < 0) {
        safe.append("\\u%04x".formatted((int) letter));
      } else {
        safe.append(letter);
      }
    }
    return safe.toString();
  }
}

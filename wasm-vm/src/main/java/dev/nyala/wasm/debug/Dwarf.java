package dev.nyala.wasm.debug;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.wasm.binary.Input;
import dev.nyala.wasm.binary.Sections;
import java.io.ByteArrayOutputStream;
import java.util.regex.Pattern;

/** A module's DWARF sections, their strings and paths, and a bound on the work of reading them. */
final class Dwarf {
  /** Entries may share lists and tables, so a small module could ask for endless work. */
  private static final int MAX_STEPS = 20_000_000;

  /** What is kept costs more than a step, which bounds the memory too. */
  private static final int STEPS_PER_KEPT = 10;

  private static final int MAX_TEXT_LENGTH = 1_000;
  private static final Pattern SAME_FOLDER = Pattern.compile("(?<![^/])\\./");
  private static final Pattern CONTROLS = Pattern.compile("\\p{Cc}");

  /** The linker gives code that it dropped an address from here up, or in old versions 0. */
  private static final long DROPPED = 0xffff_fffeL;

  private final Sections sections;
  private int steps;

  Dwarf(Sections sections) {
    this.sections = sections;
  }

  /** A cursor over {@code .debug_NAME}, from an offset on. */
  Input section(String name, long offset) {
    return sections.custom(".debug_" + name).from(offset);
  }

  /** The unit that starts here with its length. */
  static Input unit(Input in) {
    return in.slice(word(in));
  }

  /** An address or an offset. */
  static long word(Input in) {
    return in.fixed(Integer.BYTES) & 0xffff_ffffL;
  }

  static boolean isDropped(long address) {
    return address == 0 || address >= DROPPED;
  }

  /** Reads text that ends with a zero. */
  String text(Input in) {
    var bytes = new ByteArrayOutputStream();
    for (int next = in.u8(); next != 0; next = in.u8()) {
      step(in);
      bytes.write(next);
    }
    return printable(bytes.toString(UTF_8));
  }

  /** A name as it may stand in a terminal or an lcov file. A module's author chooses it freely. */
  static String printable(String name) {
    String start = name.substring(0, Math.min(name.length(), MAX_TEXT_LENGTH));
    return CONTROLS.matcher(start).replaceAll(" ");
  }

  /** A path as seen from a folder, unless it is absolute, on this system or on Windows. */
  String resolve(Input at, String folder, String path) {
    steps += folder.length();
    keep(at);
    boolean isAbsolute = path.startsWith("/") || path.indexOf(':') == 1;
    String whole = isAbsolute || folder.isEmpty() ? path : folder + "/" + path;
    return SAME_FOLDER.matcher(whole).replaceAll("");
  }

  void step(Input at) {
    if (++steps > MAX_STEPS) {
      throw at.invalid("the debugging information is too large");
    }
  }

  /** Notes that something is about to be kept in memory. */
  void keep(Input at) {
    steps += STEPS_PER_KEPT;
    step(at);
  }
}

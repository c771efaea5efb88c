package dev.nyala.blocklog.layout;

/** The blocks from {@code begin} up to but without {@code end}. */
public record BlockRange(long begin, long end) {
  public static final BlockRange EMPTY = new BlockRange(0, 0);

  public boolean isEmpty() {
    return begin >= end;
  }

  public boolean contains(long blockNum) {
    return begin <= blockNum && blockNum < end;
  }

  public long last() {
    return end - 1;
  }

  @Override
  public String toString() {
    return isEmpty() ? "no blocks" : "blocks " + begin + " to " + last();
  }
}

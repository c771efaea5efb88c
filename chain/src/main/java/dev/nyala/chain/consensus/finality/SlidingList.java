package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.codec.ByteWriter;
import java.security.MessageDigest;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable list that loses elements at the front and gains them at the back. Each block that is
 * not final has such lists of all the others, so successive windows share their pages.
 */
final class SlidingList<T> extends AbstractList<T> implements RandomAccess {
  private static final int PAGE_SIZE = 256;

  /** Each place is filled once, by the first window to grow into it. */
  private static final class Page {
    final Object[] elements = new Object[PAGE_SIZE];
    private int filled;
    volatile byte @Nullable [] packed;

    /** Returns this page, or a copy if a fork has put something else in that place. */
    synchronized Page with(int place, Object element) {
      if (place < filled && elements[place].equals(element)) {
        return this;
      }
      Page page = this;
      if (place < filled) {
        page = new Page();
        System.arraycopy(elements, 0, page.elements, 0, place);
      }
      page.elements[place] = element;
      page.filled = place + 1;
      return page;
    }
  }

  private final Page[] pages;
  private final int start;
  private final int size;

  private SlidingList(Page[] pages, int start, int size) {
    this.pages = pages;
    this.start = start;
    this.size = size;
  }

  static <T> SlidingList<T> of(List<T> elements) {
    if (elements instanceof SlidingList<T> window) {
      return window;
    }
    var window = new SlidingList<T>(new Page[0], 0, 0);
    for (T element : elements) {
      window = window.slide(0, element);
    }
    return window;
  }

  SlidingList<T> slide(int dropped, T added) {
    Objects.checkFromToIndex(0, dropped, size);
    int first = (start + dropped) / PAGE_SIZE;
    int last = (start + size) / PAGE_SIZE;
    boolean hasPage = last < pages.length;
    Page page = (hasPage ? pages[last] : new Page()).with((start + size) % PAGE_SIZE, added);
    Page[] next = pages;
    if (first > 0 || !hasPage || !page.equals(pages[last])) {
      next = Arrays.copyOfRange(pages, first, last + 1);
      next[last - first] = page;
    }
    return new SlidingList<>(next, (start + dropped) % PAGE_SIZE, size - dropped + 1);
  }

  /**
   * Feeds the list, packed, to a hash. Whole pages are packed only once, so a window and its
   * successors must always be given the same {@code form}.
   */
  void hashInto(MessageDigest hash, BiConsumer<ByteWriter, T> form) {
    hash.update(new ByteWriter(8).writeListSize(size).toArray());
    for (int from = 0, to; from < size; from = to) {
      Page page = pages[(start + from) / PAGE_SIZE];
      to = Math.min(size, from + PAGE_SIZE - (start + from) % PAGE_SIZE);
      boolean isWhole = to - from == PAGE_SIZE;
      byte[] packed = isWhole ? page.packed : null;
      if (packed == null) {
        var out = new ByteWriter();
        subList(from, to).forEach(element -> form.accept(out, element));
        packed = out.toArray();
        if (isWhole) {
          page.packed = packed;
        }
      }
      hash.update(packed);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // Only slide fills a page.
  public T get(int index) {
    int place = start + Objects.checkIndex(index, size);
    return (T) pages[place / PAGE_SIZE].elements[place % PAGE_SIZE];
  }

  @Override
  public int size() {
    return size;
  }
}

package dev.nyala.chain.consensus.finality;

import java.util.ArrayList;
import java.util.List;

/** Immutable lists that lose elements at the front and gain them at the back. */
final class Windows {
  private Windows() {}

  static <T> List<T> slide(List<T> list, int dropped, T added) {
    var result = new ArrayList<T>(list.size() - dropped + 1);
    result.addAll(list.subList(dropped, list.size()));
    result.add(added);
    return List.copyOf(result);
  }
}

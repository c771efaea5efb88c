package dev.nyala.testing.simulation.disk;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** The names in a folder, and those of them that are on the platter. */
final class Folder {
  private final SortedMap<String, FileContent> names = new TreeMap<>();

  /** The names as of the last sync, and after each change since. */
  private final List<Map<String, FileContent>> versions = new ArrayList<>(List.of(Map.of()));

  FileContent find(String name) {
    return names.get(name);
  }

  List<String> names() {
    return List.copyOf(names.keySet());
  }

  /** Makes one atomic change. */
  void change(Consumer<Map<String, FileContent>> change) {
    change.accept(names);
    versions.add(Map.copyOf(names));
  }

  void sync() {
    versions.subList(0, versions.size() - 1).clear();
  }

  void losePower(RandomGenerator random) {
    Map<String, FileContent> kept = versions.get(random.nextInt(versions.size()));
    change(
        current -> {
          current.clear();
          current.putAll(kept);
        });
    sync();
    names.values().forEach(file -> file.losePower(random));
  }
}

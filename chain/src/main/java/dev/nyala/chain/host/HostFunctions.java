package dev.nyala.chain.host;

import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.wasm.HostImport;
import java.lang.reflect.Method;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The table of all host functions, read from their declarations. */
public final class HostFunctions {
  /** One function. {@code feature} is null if it exists from genesis. */
  public record Entry(
      String name,
      HostFunction.Access access,
      @Nullable Feature feature,
      ChainDialect dialect,
      Method method,
      SecondaryKind kind) {
    /** How compiled code calls it. */
    public HostImport link() {
      return HostArguments.link(method, access, kind, HostCallCost.of(name));
    }
  }

  private static final List<Class<?>> FAMILIES =
      List.of(
          ActionFunctions.class,
          TransactionFunctions.class,
          AuthorizationFunctions.class,
          SystemFunctions.class,
          PrivilegedFunctions.class,
          ScheduleFunctions.class,
          TableFunctions.class,
          IndexFunctions.class,
          KeyValueFunctions.class,
          MemoryFunctions.class,
          ConsoleFunctions.class,
          HashFunctions.class,
          CryptoFunctions.class,
          BlsFunctions.class,
          WaxFunctions.class,
          Int128Functions.class,
          Float128Functions.class);
  private static final int NAME_SHOWN_MAX = 80;
  private static final SortedMap<String, Entry> BY_NAME = declaredIn(FAMILIES);

  private HostFunctions() {}

  /** In the order of their names. */
  public static List<Entry> all() {
    return List.copyOf(BY_NAME.values());
  }

  public static @Nullable Entry named(String name) {
    return BY_NAME.get(name);
  }

  public static List<String> genesisNames(ChainDialect dialect) {
    return BY_NAME.values().stream()
        .filter(entry -> entry.feature() == null)
        .filter(entry -> entry.dialect() == ChainDialect.STOCK || entry.dialect() == dialect)
        .map(Entry::name)
        .toList();
  }

  public static List<String> namesAddedBy(Feature feature) {
    return BY_NAME.values().stream()
        .filter(entry -> entry.feature() == feature)
        .map(Entry::name)
        .toList();
  }

  /** A name that someone else chose, as it may stand in a message. */
  public static String printable(String name) {
    String start =
        name.length() > NAME_SHOWN_MAX ? name.substring(0, NAME_SHOWN_MAX) + "..." : name;
    return start.replaceAll("[^ -~]", "?");
  }

  static SortedMap<String, Entry> declaredIn(List<Class<?>> families) {
    var entries = new TreeMap<String, Entry>();
    for (Class<?> family : families) {
      for (Method method : family.getDeclaredMethods()) {
        HostFunction declared = method.getAnnotation(HostFunction.class);
        if (declared != null) {
          Feature feature = declared.feature().length == 0 ? null : declared.feature()[0];
          for (SecondaryKind kind : SecondaryKind.values()) {
            String name = declared.name().replace("*", kind.suffix());
            var entry =
                new Entry(name, declared.access(), feature, declared.dialect(), method, kind);
            // A name without a star comes once for each kind, from the same method.
            Method first = entries.computeIfAbsent(name, _ -> entry).method();
            if (!first.equals(method)) {
              throw new IllegalStateException(
                  "Both %s and %s declare the host function %s. Rename one."
                      .formatted(first, method, name));
            }
          }
        }
      }
    }
    return entries;
  }
}

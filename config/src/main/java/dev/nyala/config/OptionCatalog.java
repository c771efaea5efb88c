package dev.nyala.config;

import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.ElasticsearchOptions;
import dev.nyala.config.options.FailoverOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.KafkaOptions;
import dev.nyala.config.options.NetOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.OptionGroup;
import dev.nyala.config.options.PostgresOptions;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.config.options.StorageOptions;
import dev.nyala.config.options.VramOptions;
import dev.nyala.config.options.WebhookOptions;
import dev.nyala.config.options.ZmqOptions;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every option, by name. */
final class OptionCatalog {
  static final List<OptionGroup> GROUPS =
      List.of(
          AppOptions.GROUP,
          ChainOptions.GROUP,
          StorageOptions.GROUP,
          ProducerOptions.GROUP,
          FailoverOptions.GROUP,
          HttpOptions.GROUP,
          NetOptions.GROUP,
          HistoryOptions.GROUP,
          VramOptions.GROUP,
          KafkaOptions.GROUP,
          PostgresOptions.GROUP,
          ElasticsearchOptions.GROUP,
          WebhookOptions.GROUP,
          ZmqOptions.GROUP);

  private static final SequencedMap<String, Option<?>> BY_NAME = new LinkedHashMap<>();

  static {
    GROUPS.forEach(group -> group.options().forEach(option -> BY_NAME.put(option.name(), option)));
  }

  private OptionCatalog() {}

  static Set<String> names() {
    return Collections.unmodifiableSet(BY_NAME.keySet());
  }

  static Collection<Option<?>> all() {
    return BY_NAME.values();
  }

  static @Nullable Option<?> named(String name) {
    return BY_NAME.get(name);
  }

  /** As in nodeos, a flag may be cut short while only one option fits. */
  static @Nullable Option<?> forFlag(String flag) {
    if (!flag.startsWith("--")) {
      return all().stream()
          .filter(option -> flag.length() == 2 && option.letter() == flag.charAt(1))
          .findFirst()
          .orElse(null);
    }
    String name = flag.substring(2);
    List<Option<?>> fitting =
        all().stream().filter(option -> option.name().startsWith(name)).toList();
    return fitting.size() == 1 ? fitting.getFirst() : named(name);
  }
}

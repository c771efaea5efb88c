package dev.nyala.node.setup;

import dev.nyala.config.Settings;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.Plugin;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.server.HttpSettings;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Endpoint;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the options say about the HTTP server. */
final class HttpSetup {
  private HttpSetup() {}

  /** Empty if no plugin needs the server. */
  static Optional<HttpSettings> of(Settings settings) {
    if (!settings.has(Plugin.HTTP)) {
      return Optional.empty();
    }
    var categoriesByAddress = new LinkedHashMap<String, Set<Category>>();
    String address = settings.get(HttpOptions.SERVER_ADDRESS);
    if (!address.isEmpty() && !address.equals(HttpOptions.BY_CATEGORY)) {
      categoriesByAddress.put(address, EnumSet.allOf(Category.class));
    }
    settings
        .get(HttpOptions.UNIX_SOCKET_PATH)
        .filter(path -> !path.isEmpty())
        .ifPresent(
            path ->
                categoriesByAddress.put(
                    settings.dataDir().resolve(path).toString(), EnumSet.allOf(Category.class)));
    settings
        .get(HttpOptions.CATEGORY_ADDRESS)
        .forEach(
            entry ->
                categoriesByAddress
                    .computeIfAbsent(entry.getValue(), _ -> EnumSet.noneOf(Category.class))
                    .add(Category.valueOf(entry.getKey().toUpperCase(Locale.ROOT))));
    List<HttpSettings.Listener> listeners =
        categoriesByAddress.entrySet().stream()
            .map(
                entry ->
                    new HttpSettings.Listener(socketOf(settings, entry.getKey()), entry.getValue()))
            .toList();
    Set<String> hosts =
        Stream.concat(
                settings.get(HttpOptions.ALIAS).stream(), categoriesByAddress.keySet().stream())
            .map(
                name ->
                    Endpoint.parse(name).map(Endpoint::host).orElse(name).toLowerCase(Locale.ROOT))
            .collect(Collectors.toCollection(HashSet::new));
    // No web page can pose as localhost. An operator who asks for the check gets nodeos's exactly.
    if (!settings.isGiven(HttpOptions.VALIDATE_HOST)) {
      hosts.add("localhost");
    }
    long maxRequests = settings.get(HttpOptions.MAX_REQUESTS_IN_FLIGHT);
    return Optional.of(
        new HttpSettings(
            listeners,
            corsHeaders(settings),
            settings.get(HttpOptions.ALLOW_ORIGIN).orElse(null),
            settings.get(HttpOptions.VALIDATE_HOST) ? hosts : null,
            settings.integer(HttpOptions.MAX_BODY_SIZE),
            HeapBudget.MEMORY_OPTION.cap(settings.get(HttpOptions.MAX_MB_IN_FLIGHT) << 20),
            maxRequests < 0 ? Long.MAX_VALUE : maxRequests,
            settings.get(HttpOptions.KEEP_ALIVE),
            settings.get(HttpOptions.VERBOSE_ERRORS)));
  }

  private static SocketAddress socketOf(Settings settings, String address) {
    return Endpoint.parse(address)
        .filter(_ -> !address.contains("/"))
        .<SocketAddress>map(Endpoint::resolve)
        .orElseGet(
            () -> UnixDomainSocketAddress.of(settings.dataDir().resolve(address).normalize()));
  }

  private static Map<String, String> corsHeaders(Settings settings) {
    var headers = new LinkedHashMap<String, String>();
    settings
        .get(HttpOptions.ALLOW_ORIGIN)
        .ifPresent(value -> headers.put("Access-Control-Allow-Origin", value));
    settings
        .get(HttpOptions.ALLOW_HEADERS)
        .ifPresent(value -> headers.put("Access-Control-Allow-Headers", value));
    settings
        .get(HttpOptions.MAX_AGE)
        .ifPresent(value -> headers.put("Access-Control-Max-Age", value));
    if (settings.get(HttpOptions.ALLOW_CREDENTIALS)) {
      headers.put("Access-Control-Allow-Credentials", "true");
    }
    headers.values().removeIf(String::isEmpty);
    return headers;
  }
}

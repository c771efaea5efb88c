package dev.nyala.node.doctor;

import static dev.nyala.node.doctor.Finding.Severity.OK;
import static dev.nyala.node.doctor.Finding.Severity.PROBLEM;

import dev.nyala.config.options.Plugin;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.server.HttpSettings;
import dev.nyala.node.setup.NodeSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Looks for routes that steer the node, and that strangers can reach. */
final class ExposureCheck {
  private ExposureCheck() {}

  static List<Finding> of(NodeSetup setup) {
    var findings = new ArrayList<Finding>();
    HttpSettings http = setup.http().orElse(null);
    for (var listener : http == null ? List.<HttpSettings.Listener>of() : http.listeners()) {
      List<String> steering =
          listener.categories().stream()
              .filter(Category::isForOperators)
              .map(category -> category.name().toLowerCase(Locale.ROOT))
              .filter(category -> setup.settings().has(Plugin.serving(category)))
              .toList();
      if (steering.isEmpty()) {
        continue;
      }
      if (listener.isPublic()) {
        findings.add(
            PROBLEM.of(
                "Anyone who reaches %s can steer this node through %s. Serve those on loopback,"
                    + " with http-category-address.",
                listener, String.join(", ", steering)));
      } else if (http != null && http.trustsAnyOrigin() && listener.isTcp()) {
        findings.add(
            PROBLEM.of(
                "Any web page that is opened on this machine can steer the node at %s. Name an"
                    + " origin in access-control-allow-origin, in place of *.",
                listener));
      }
    }
    return findings.isEmpty()
        ? List.of(OK.of("No route that steers the node is open to other machines."))
        : findings;
  }
}

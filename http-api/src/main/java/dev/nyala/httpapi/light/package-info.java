/**
 * The routes of cc32d9's Light API, for the one network that this node is on. Start at {@link
 * dev.nyala.httpapi.light.LightRoutes}.
 */
@NullMarked
package dev.nyala.httpapi.light;

import org.jspecify.annotations.NullMarked;

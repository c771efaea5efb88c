/** Calls for the sinks that speak HTTP, on the JDK's client. */
@NullMarked
package dev.nyala.feeds.http;

import org.jspecify.annotations.NullMarked;

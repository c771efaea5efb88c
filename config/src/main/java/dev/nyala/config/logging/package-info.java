/** nodeos's log lines and {@code logging.json}, on Logback. */
@NullMarked
package dev.nyala.config.logging;

import org.jspecify.annotations.NullMarked;

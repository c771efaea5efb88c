/**
 * The routes of a development chain. {@code nyala dev} supplies the {@link
 * dev.nyala.httpapi.dev.DevControls}.
 */
@NullMarked
package dev.nyala.httpapi.dev;

import org.jspecify.annotations.NullMarked;

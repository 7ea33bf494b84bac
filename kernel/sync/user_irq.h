/* The interrupt-off section that programs get. It stops ticks, device interrupts and preemption on
 * the caller's CPU, for at most INTERRUPTS_OFF_BUDGET. Sections nest. */
#pragma once

#include <stdbool.h>

/* -EOVERFLOW if nested absurdly deep. */
int user_irq_disable(void);

/* -EPERM outside a section. */
int user_irq_enable(void);

bool user_irq_is_disabled(void);

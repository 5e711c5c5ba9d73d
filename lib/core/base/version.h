#ifndef BASE_VERSION_H
#define BASE_VERSION_H

#define QUBOPIPE_VERSION "0.3.0"

#endif

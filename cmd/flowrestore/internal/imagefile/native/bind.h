// Given FUNCTIONS(F), a list of F(result, name, parameters...), these make pointers that are called
// as the functions would be, the names that native.Load takes, and the code that sets the pointers.
#pragma once

#define POINTER(result, name, ...) static result (*name)(__VA_ARGS__);
#define NAME(result, name, ...) #name " "
#define BIND(result, name, ...) name = (result (*)(__VA_ARGS__)) *addresses++;

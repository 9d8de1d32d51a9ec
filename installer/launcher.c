/* "Texture Studio.exe" and, with a console, texstudio.exe. Both are `python -m texstudio`.
 *
 * Python runs inside this process, so the taskbar, "Open with" and the Task Manager show our name and icon. */
#include <Python.h>
#include <windows.h>

int wmain(int count, wchar_t **arguments) {
    static wchar_t python[32768];
    GetModuleFileNameW(NULL, python, ARRAYSIZE(python) - MAX_PATH);
    wcscpy(wcsrchr(python, L'\\'), L"\\pythonw.exe"); /* for the child that compiles, which needs no console */

    PyConfig config;
    PyConfig_InitPythonConfig(&config);
    config.isolated = 1;
    config.parse_argv = 0;
    PyStatus status = PyConfig_SetArgv(&config, count, arguments);
    if (!PyStatus_Exception(status)) status = PyConfig_SetString(&config, &config.executable, python);
    if (!PyStatus_Exception(status)) status = PyConfig_SetString(&config, &config.run_module, L"texstudio");
    if (!PyStatus_Exception(status)) status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (!PyStatus_Exception(status)) return Py_RunMain();

    if (!GetConsoleWindow())
        MessageBoxW(NULL, L"Some of its files are missing or damaged. Install it again.", L"Texture Studio",
                    MB_ICONERROR);
    Py_ExitStatusException(status);
}

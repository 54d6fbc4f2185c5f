"""Adds a folder to the user's PATH, or removes it: user_path.py add|remove FOLDER

The installer runs this, because NSIS would cut a PATH of over 1,024 characters short.
"""

import sys


def edited(path: str, folder: str, *, is_added: bool) -> str:
    others = [part for part in path.split(";") if part.casefold() != folder.casefold()]
    return ";".join((others if path else []) + [folder] * is_added)


if __name__ == "__main__" and sys.platform == "win32":
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            before, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            before, kind = "", winreg.REG_EXPAND_SZ
        after = edited(before, sys.argv[2], is_added=sys.argv[1] == "add")
        winreg.SetValueEx(key, "Path", 0, kind, after)

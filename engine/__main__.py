"""The entry point. It hears Ctrl-C before anything slow is imported."""

from plumbago.stopping import stop_on_signals


def main() -> None:
    stop_on_signals()
    from plumbago import cli

    cli.main()


if __name__ == "__main__":
    main()

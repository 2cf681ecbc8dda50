from switchgear.cli.main import run

run()

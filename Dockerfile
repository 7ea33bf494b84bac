# Interlock for macOS, Windows and Codespaces, on amd64 or arm64. docs/hosts.md shows its use.

ARG BASE=debian:trixie

# The tools alone. The dev container stops here, as it brings its own checkout.
FROM ${BASE} AS tools
COPY tools/setup /tmp/setup
RUN sh /tmp/setup container && apt-get clean && rm -rf /tmp/setup /var/lib/apt/lists/*
RUN useradd --create-home --shell /bin/bash student && \
    echo 'student ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/student && \
    chmod 440 /etc/sudoers.d/student
ENV LANG=C.UTF-8
USER student

# The tools, a built checkout to change, and an installed `interlock` that any user can run.
FROM tools
COPY --chown=student:student . /home/student/interlock
WORKDIR /home/student/interlock
RUN make --silent && sudo make --silent install
CMD ["bash"]

FROM python:3.11-slim

RUN useradd --create-home --uid 10001 fuzzytour
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source && rm -rf /source

USER fuzzytour
WORKDIR /home/fuzzytour
# The cache is this user's, so a machine with another kind of processor can compile its own kernels once.
RUN fuzzytour compile

EXPOSE 8000
ENTRYPOINT ["fuzzytour"]
CMD ["--help"]
